//! LaTeX for pdflatex. Every character that comes from a program or a rule file goes through [`escaped`].

use rulecheck_engine::{Formula, Role};

use crate::render::formula::{self, with_code, wrapped};
use crate::render::terminal::printable;

/// About how many characters fit on a line of the page.
pub(super) const PAGE_WIDTH: usize = 100;

const PREAMBLE: &str = r"\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage[margin=2cm]{geometry}
\usepackage{lmodern,amsmath,amssymb,graphicx,xcolor,mathpartir}
\newcommand{\Variable}[1]{\textit{#1}}
\newcommand{\Name}[1]{\textsf{#1}}
\newcommand{\Code}[1]{\texttt{#1}}
\newcommand{\Fails}[1]{{\color{red!75!black}#1}}
\newcommand{\Faint}[1]{{\color{black!55}#1}}
\newcommand{\Above}[2]{\vbox{\kern4pt\halign{\hfil$##$\hfil\cr#1\cr#2\cr}}}
% Shrinks what would not fit the page.
\newsavebox{\Fitted}
\newcommand{\Fit}[1]{\begingroup\sbox{\Fitted}{\small$#1$}%
  \ifdim\wd\Fitted>\linewidth\sbox{\Fitted}{\resizebox{\linewidth}{!}{\usebox{\Fitted}}}\fi
  \ifdim\dimexpr\ht\Fitted+\dp\Fitted>.9\textheight\sbox{\Fitted}{\resizebox*{!}{.9\textheight}{\usebox{\Fitted}}}\fi
  \usebox{\Fitted}\endgroup}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt plus 2pt}
\frenchspacing
\raggedright
\raggedbottom
";

/// Characters that are set as mathematics, each followed by its command.
const SYMBOLS: &str = r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu
    ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi
    Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ⊢\vdash ⊣\dashv ⊨\models ⊬\nvdash ⊑\sqsubseteq ⊒\sqsupseteq ⊏\sqsubset ⊔\sqcup
    ⊓\sqcap ⊤\top ⊥\bot ⊕\oplus ⊗\otimes ⊸\multimap ⊆\subseteq ⊇\supseteq ⊂\subset ⊃\supset ⊎\uplus ∪\cup ∩\cap
    ∅\emptyset ∈\in ∉\notin ∀\forall ∃\exists ¬\neg ∧\wedge ∨\vee ≠\neq ≤\leq ≥\geq ≡\equiv ≈\approx ≃\simeq ∼\sim
    ≺\prec ≼\preceq ≔\mathrel{:=} →\to ←\leftarrow ↔\leftrightarrow ⟶\longrightarrow ⇒\Rightarrow ⇐\Leftarrow
    ⇔\Leftrightarrow ⟹\Longrightarrow ↦\mapsto ↑\uparrow ↓\downarrow ⇑\Uparrow ⇓\Downarrow ↝\rightsquigarrow
    ⇝\rightsquigarrow ▷\triangleright ◁\triangleleft ⟨\langle ⟩\rangle ⌈\lceil ⌉\rceil ⌊\lfloor ⌋\rfloor ⟦[\![ ⟧]\!]
    ·\cdot ∘\circ •\bullet ×\times ÷\div ±\pm −- ∗* ∞\infty ℓ\ell ′{}' ⋮\vdots ✓\checkmark ✗\times ⁺{}^+ ⁻{}^- ⁿ{}^n
    ₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9 ᵢ{}_i ⱼ{}_j ₖ{}_k ₙ{}_n";

pub(super) fn document(title: &str, body: &str) -> String {
    format!(
        "{PREAMBLE}\\begin{{document}}\n{{\\Large\\bfseries {}\\par}}\\medskip\n\n{body}\\end{{document}}\n",
        escaped(title)
    )
}

/// Text that TeX prints and does not obey. A character that it has no glyph for becomes its code point.
pub(super) fn escaped(text: &str) -> String {
    let escape = |character: char| match character {
        '\n' => " ".to_owned(),
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '\'' => r"\textquotesingle{}".to_owned(),
        '`' => r"\textasciigrave{}".to_owned(),
        // The braces keep pairs such as `--` and `<<` from becoming ligatures, and `[` from starting an optional
        // argument.
        '-' | '<' | '>' | ',' | '[' | ']' => format!("{{{character}}}"),
        '…' => r"\ldots{}".to_owned(),
        '—' => r"\textemdash{}".to_owned(),
        '–' => r"\textendash{}".to_owned(),
        '§' => r"\S{}".to_owned(),
        '\u{302}' => r"\llap{\^{}}".to_owned(),
        ' '..='~' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='ÿ' | '‘' | '’' | '“' | '”' => character.to_string(),
        _ => match SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(character)) {
            Some(command) => format!("${command}$"),
            None => format!("$\\langle$U+{:04X}$\\rangle$", u32::from(character)),
        },
    };
    printable(text).chars().map(escape).collect()
}

/// A comment, in paragraphs.
pub(super) fn prose(text: &str) -> String {
    let paragraph = |text| with_code(text, escaped, |code| format!("\\Code{{{}}}", escaped(code))) + "\n\n";
    text.split("\n\n").map(paragraph).collect()
}

/// A formula as text that may break across lines.
pub(super) fn inline(formula: &Formula) -> String {
    let part = |(role, text): &(Role, String)| match role {
        Role::Notation => escaped(&text.replace("->", "→").replace(" - ", " − ")),
        Role::Context => escaped(text),
        Role::Variable => format!("\\Variable{{{}}}", escaped(text)),
        Role::Name => format!("\\Name{{{}}}", escaped(text)),
        Role::Symbol | Role::Program => format!("\\Code{{{}}}", escaped(text)),
    };
    formula.0.iter().map(part).collect()
}

/// LaTeX for a box, and about how large that is, in characters and lines.
#[derive(Clone, Default)]
pub(super) struct Block {
    pub latex: String,
    pub width: usize,
    pub height: usize,
    /// Whether it has several rows of premises, which would mingle with any beside it.
    pub is_stacked: bool,
}

impl Block {
    pub fn of(formula: &Formula) -> Block {
        let lines = wrapped(formula, PAGE_WIDTH - 16);
        let line = |(at, line)| format!("\\hbox{{\\strut{}{}}}", if at > 0 { "\\quad " } else { "{}" }, inline(line));
        let latex: String = lines.iter().enumerate().map(line).collect();
        let latex = if lines.len() > 1 { format!("\\vbox{{{latex}}}") } else { latex };
        Block {
            latex,
            width: lines.iter().map(Formula::width).max().unwrap_or(0),
            height: lines.len(),
            is_stacked: false,
        }
    }

    /// An inference with a bar. Its premises are put in rows that fit the page.
    pub fn inference(name: Option<&str>, premises: &[Block], conclusion: Block) -> Block {
        const GAP: usize = 4;
        let label = name.map_or(0, |name| name.chars().count() * 5 / 4 + 1);
        let rows = formula::rows(premises, |premise| premise.width, GAP, PAGE_WIDTH.saturating_sub(label));
        let width = rows.iter().map(|row| row.iter().map(|premise| premise.width + GAP).sum::<usize>() - GAP).max();
        let height: usize = rows.iter().filter_map(|row| row.iter().map(|premise| premise.height).max()).sum();
        let row = |row: &&[Block]| row.iter().map(|it| format!("{{{}}}", it.latex)).collect::<Vec<_>>().join(" \\\\\n");
        let above =
            if rows.is_empty() { " ".to_owned() } else { rows.iter().map(row).collect::<Vec<_>>().join(" \\\\\\\\\n") };
        let option = name.map(|name| format!("[right={{{}}}]", escaped(name))).unwrap_or_default();
        Block {
            latex: format!("\\inferrule*{option}{{{above}}}\n{{{{{}}}}}", conclusion.latex),
            width: width.unwrap_or(0).max(conclusion.width) + label,
            height: height + conclusion.height + 1,
            is_stacked: rows.len() > 1,
        }
    }
}

/// Boxes side by side, as many to a line as fit.
pub(super) fn displayed(blocks: &[String]) -> String {
    let fitted: Vec<_> = blocks.iter().map(|block| format!("\\Fit{{{block}}}")).collect();
    format!("\\begin{{mathpar}}\n{}\n\\end{{mathpar}}\n\n", fitted.join("\n\\and\n"))
}
