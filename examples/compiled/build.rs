fn main() {
    rulecheck_rules::compile("rules.dl").unwrap_or_else(|mistakes| panic!("{mistakes}"));
}
