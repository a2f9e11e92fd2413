"""Parses and elaborates one SystemVerilog file with slang. Exits with 1 if it has errors."""

import os
import sys

from pyslang import ast, syntax


def main() -> None:
    compilation = ast.Compilation()
    compilation.addSyntaxTree(syntax.SyntaxTree.fromFile(sys.argv[1]))
    rejected = any(diagnostic.isError() for diagnostic in compilation.getAllDiagnostics())
    os._exit(int(rejected))  # Freeing the tree is no part of the work that is timed.


if __name__ == "__main__":
    main()
