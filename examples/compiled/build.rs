fn main() -> Result<(), rulecheck_rules::CompileError> {
    rulecheck_rules::compile("rules.dl")
}
