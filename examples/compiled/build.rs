fn main() {
    rulecheck_rules::compile("../starter/rules.dl").unwrap_or_else(|mistakes| panic!("{mistakes}"));
}
