//! From the bytes of any text file to its characters, and back.

use std::path::Path;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rulecheck_engine::SourceFile;

/// In [`editable`] text, a byte that is not UTF-8 is this private-use character plus the byte.
const STRAY_BYTES: u32 = 0x10_fe00;

/// Decodes any text file: UTF-16, or else UTF-8 in which any other byte is Windows-1252. A lone CR becomes LF.
pub fn decode(path: &Path, bytes: &[u8]) -> Arc<SourceFile> {
    let mut text = characters(bytes);
    if text.contains('\r') {
        text = text.split("\r\n").map(|line| line.replace('\r', "\n")).collect::<Vec<_>>().join("\r\n");
    }
    SourceFile::new(path.display().to_string(), text)
}

/// The text, if [`decode`] would leave the bytes as they are and they have no CR.
pub fn plain_text(bytes: &[u8]) -> Option<&str> {
    str::from_utf8(bytes).ok().filter(|_| utf16(bytes).is_none() && !bytes.contains(&b'\r'))
}

/// The text of a file, with its line ends as they are.
pub(crate) fn characters(bytes: &[u8]) -> String {
    if let Some(encoding) = utf16(bytes) {
        return encoding.decode_with_bom_removal(bytes).0.into_owned();
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return text.to_owned();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    text
}

/// Where in the decoded text the first character is that was taken for Windows-1252, with nothing to say that it is.
pub fn first_guess(bytes: &[u8]) -> Option<usize> {
    Some(str::from_utf8(bytes).err().filter(|_| utf16(bytes).is_none())?.valid_up_to())
}

/// The text of a file in a form that [`encode_like`] turns back into the same bytes. None if there is no such form.
pub fn editable(bytes: &[u8]) -> Option<String> {
    let stand_in = |&byte: &u8| char::from_u32(STRAY_BYTES + u32::from(byte));
    let text: String = match utf16(bytes) {
        Some(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
        None => (bytes.utf8_chunks())
            .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().filter_map(stand_in)))
            .collect(),
    };
    (encode_like(bytes, &text) == bytes).then_some(text)
}

/// Text that was edited from the [`editable`] form of `original`, in the same encoding.
pub fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    if let Some(encoding) = utf16(original) {
        return text
            .encode_utf16()
            .flat_map(if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes })
            .collect();
    }
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match u8::try_from(u32::from(character).wrapping_sub(STRAY_BYTES)) {
            Ok(stray) => bytes.push(stray),
            Err(_) => bytes.extend(character.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// UTF-16 is known by its byte-order mark, or else by the zero in one half of most of the first pairs of bytes.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE: usize = 256;
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return Some(encoding).filter(|&encoding| encoding != UTF_8);
    }
    let (pairs, []) = bytes.as_chunks::<2>() else { return None };
    let pairs = &pairs[..pairs.len().min(SAMPLE)];
    let is_high_byte =
        |half: usize| 2 * pairs.iter().filter(|it| it[half] == 0 && it[1 - half] != 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find_map(|(half, encoding)| is_high_byte(half).then_some(encoding))
}
