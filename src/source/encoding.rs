//! Bytes to text and back, without loss.

use encoding_rs::WINDOWS_1252;

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How a file's text is stored. A UTF-8 byte-order mark is part of the text, so that offsets match the disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16 {
        big_endian: bool,
        marked: bool,
    },
    /// `marked` is a UTF-8 mark left in front by an editor that then wrote Windows-1252.
    Windows1252 {
        marked: bool,
    },
}

/// `None` if the bytes are not text.
pub fn decode(bytes: Vec<u8>) -> Option<(String, Encoding)> {
    let (text, encoding) = match bytes.as_slice() {
        [0xFF, 0xFE, rest @ ..] => decode_utf16(rest, false, true)?,
        [0xFE, 0xFF, rest @ ..] => decode_utf16(rest, true, true)?,
        all if all.contains(&0) => decode_utf16(all, unmarked_is_big_endian(all)?, false)?,
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, Encoding::Utf8),
            Err(error) => {
                let unmarked = error.as_bytes().strip_prefix(UTF8_MARK);
                let (text, _) = WINDOWS_1252.decode_without_bom_handling(unmarked.unwrap_or(error.as_bytes()));
                (text.into_owned(), Encoding::Windows1252 { marked: unmarked.is_some() })
            }
        },
    };
    (!looks_binary(&text)).then_some((text, encoding))
}

/// Alloy is mostly ASCII, whose high bytes are all on one side.
fn unmarked_is_big_endian(bytes: &[u8]) -> Option<bool> {
    let zeros = |side: usize| bytes.iter().skip(side).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    (even.max(odd) * 16 >= bytes.len() && even.max(odd) > even.min(odd) * 4).then_some(even > odd)
}

fn decode_utf16(bytes: &[u8], big_endian: bool, marked: bool) -> Option<(String, Encoding)> {
    let encoding = if big_endian { encoding_rs::UTF_16BE } else { encoding_rs::UTF_16LE };
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
    (!text.contains('\0')).then(|| (text.into_owned(), Encoding::Utf16 { big_endian, marked }))
}

/// A stray control character is left for the parser to point at; a crowd of them is not a model.
fn looks_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(1024)];
    let controls = sample.iter().filter(|&&byte| byte < b' ' && !(b'\t'..=b'\r').contains(&byte)).count();
    controls > 4 && controls * 50 > sample.len()
}

impl Encoding {
    /// `None` if the text has a character that the encoding lacks.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Utf8 => Some(text.as_bytes().to_vec()),
            Encoding::Utf16 { big_endian, marked } => {
                let units = marked.then_some(0xFEFF).into_iter().chain(text.encode_utf16());
                Some(units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect())
            }
            Encoding::Windows1252 { marked } => {
                let (bytes, _, lossy) = WINDOWS_1252.encode(text);
                (!lossy).then(|| [if marked { UTF8_MARK } else { &[] }, &bytes].concat())
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_is_recognised_and_restored() {
        let text = "sig Café {} // “€”\r\n";
        let mut encodings = vec![Encoding::Utf8];
        for marked in [false, true] {
            encodings.push(Encoding::Windows1252 { marked });
            encodings.extend([false, true].map(|big_endian| Encoding::Utf16 { big_endian, marked }));
        }
        for encoding in encodings {
            assert_eq!(decode(encoding.encode(text).unwrap()), Some((text.to_owned(), encoding)));
        }
    }

    #[test]
    fn a_utf8_mark_stays_in_the_text() {
        assert_eq!(decode(b"\xEF\xBB\xBFsig".to_vec()).unwrap().0, "\u{feff}sig");
    }

    #[test]
    fn binary_files_are_not_text() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0".to_vec()), None);
        let mut random = fastrand::Rng::with_seed(1);
        assert_eq!(decode((0..4096).map(|_| random.u8(..)).collect()), None);
        assert_eq!(decode((0..4096).map(|_| random.u8(1..)).collect()), None);
    }
}
