//! Programs made of jumps: TAL-0, and a class file.

use fastrand::Rng;

/// About `lines` lines of well-typed TAL-0: routines with a declared entry, and a loop whose types are inferred.
pub fn tal0_program(lines: usize) -> String {
    let mut random = Rng::with_seed(1);
    let mut text = "type Routine = Code{r1: Int, r2: Int, r9: Code{r3: Int}}\n".to_owned();
    for index in 0..lines / 10 {
        let (scratch, step, callee) = (random.u32(4..9), random.u32(1..100), random.usize(..=index));
        text += &format!(
            "f{index}: Routine\n  r3 := 0\n  r{scratch} := r9\n  jump loop{index}\n\
             loop{index}: if r1 jump done{index}\n  r3 := r3 + {step}\n  r1 := r1 + -1\n  jump loop{index}\n\
             done{index}: if r2 jump f{callee}\n  jump r{scratch}\n"
        );
    }
    text
}

/// `count` labels with no declared type, each jumping to the one above it.
pub fn tal0_chain(count: usize) -> String {
    let mut text = "l0: jump r2\n".to_owned();
    text.extend((1..count).map(|index| format!("l{index}: r1 := r1 + 1; jump l{}\n", index - 1)));
    text + &format!("halt: jump halt\nmachine {{ r1 = 0, r2 = halt }} start l{}\n", count - 1)
}

/// A version 49 class with ten methods. In each, `count` instructions each jump to the one above.
pub fn class_with_chain(count: usize) -> Vec<u8> {
    const METHODS: u16 = 10;
    const PUBLIC_STATIC: u16 = 0x0009;
    const PUBLIC_SUPER: u16 = 0x0021;
    let [goto, goto_wide, return_void] = [0xa7, 0xc8, 0xb1];
    let words = |words: &[u16]| words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<u8>>();
    let text = |text: &str| [&[1], &words(&[text.len() as u16])[..], text.as_bytes()].concat();

    let mut code = vec![goto_wide];
    code.extend((3 + 3 * count as u32).to_be_bytes());
    code.push(return_void);
    code.extend((0..count).flat_map(|index| [goto, 0xff, if index == 0 { -1i8 } else { -3 } as u8]));

    let mut class = words(&[0xcafe, 0xbabe, 0, 49, 7 + METHODS]);
    class.extend([text("Chain"), vec![7, 0, 1], text("java/lang/Object"), vec![7, 0, 3]].concat());
    class.extend([text("Code"), text("()V")].concat());
    class.extend((0..METHODS).flat_map(|index| text(&format!("m{index}"))));
    class.extend(words(&[PUBLIC_SUPER, 2, 4, 0, 0, METHODS]));
    for index in 0..METHODS {
        class.extend(words(&[PUBLIC_STATIC, 7 + index, 6, 1, 5]));
        class.extend((12 + code.len() as u32).to_be_bytes());
        class.extend(words(&[0, 0]));
        class.extend((code.len() as u32).to_be_bytes());
        class.extend(&code);
        class.extend(words(&[0, 0]));
    }
    class.extend(words(&[0]));
    class
}
