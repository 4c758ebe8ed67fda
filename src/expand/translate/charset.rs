//! Converting text between UTF-8 and the common charsets of one byte. musl's `iconv` would add over 100 KB.

/// The name of each charset, the first byte at which it differs from Latin-1, and its characters from there to the last
/// such byte.
const SINGLE_BYTE: [(&str, u8, &str); 9] = [
    ("iso88591", 0x80, ""),
    (
        "iso88592",
        0xa1,
        "Ą˘Ł¤ĽŚ§¨ŠŞŤŹ\u{ad}ŽŻ°ą˛ł´ľśˇ¸šşťź˝žżŔÁÂĂÄĹĆÇČÉĘËĚÍÎĎĐŃŇÓÔŐÖ×ŘŮÚŰÜÝŢßŕ\
         áâăäĺćçčéęëěíîďđńňóôőö÷řůúűüýţ˙",
    ),
    (
        "iso88595",
        0xa1,
        "ЁЂЃЄЅІЇЈЉЊЋЌ\u{ad}ЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдежзийклмнопр\
         стуфхцчшщъыьэюя№ёђѓєѕіїјљњћќ§ўџ",
    ),
    (
        "iso88597",
        0xa1,
        "‘’£€₯¦§¨©ͺ«¬\u{ad}?―°±²³΄΅Ά·ΈΉΊ»Ό½ΎΏΐΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡ?ΣΤΥΦΧΨΩΪΫάέήίΰ\
         αβγδεζηθικλμνξοπρςστυφχψωϊϋόύώ?",
    ),
    ("iso88599", 0xd0, "ĞÑÒÓÔÕÖ×ØÙÚÛÜİŞßàáâãäåæçèéêëìíîïğñòóôõö÷øùúûüış"),
    ("iso885915", 0xa4, "€¥Š§š©ª«¬\u{ad}®¯°±²³Žµ¶·ž¹º»ŒœŸ"),
    (
        "koi8r",
        0x80,
        "─│┌┐└┘├┤┬┴┼▀▄█▌▐░▒▓⌠■∙√≈≤≥\u{a0}⌡°²·÷═║╒ё╓╔╕╖╗╘╙╚╛╜╝╞╟╠╡Ё╢╣╤╥╦╧╨╩╪╫╬©\
         юабцдефгхийклмнопярстужвьызшэщчъЮАБЦДЕФГХИЙКЛМНОПЯРСТУЖВЬЫЗШЭЩЧЪ",
    ),
    (
        "cp1251",
        0x80,
        "ЂЃ‚ѓ„…†‡€‰Љ‹ЊЌЋЏђ‘’“”•–—?™љ›њќћџ\u{a0}ЎўЈ¤Ґ¦§Ё©Є«¬\u{ad}®Ї°±Ііґµ¶·ё№є»јЅѕї\
         АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдежзийклмнопрстуфхцчшщъыьэюя",
    ),
    ("cp1252", 0x80, "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ"),
];

/// A charset's name in lower case and without punctuation, so that `UTF-8` is `utf8`.
pub fn normalize(name: &[u8]) -> Vec<u8> {
    name.iter().filter(|byte| byte.is_ascii_alphanumeric()).map(u8::to_ascii_lowercase).collect()
}

/// `None` if a charset is unknown, or the text is not in its own. A character that the new one lacks becomes `?`.
pub fn convert(text: &[u8], from: &[u8], to: &[u8]) -> Option<Vec<u8>> {
    let (from, to) = (normalize(from), normalize(to));
    if from == to || text.is_ascii() {
        return Some(text.to_vec());
    }
    let mut decoded = Vec::new();
    if from != b"utf8" {
        let characters = characters_of(&from)?;
        for &byte in text {
            text::utf8::push(&mut decoded, *characters.get(usize::from(byte))?);
        }
    }
    if to == b"utf8" {
        return Some(decoded);
    }
    let characters = characters_of(&to)?;
    let mut encoded = Vec::new();
    for character in str::from_utf8(if from == b"utf8" { text } else { &decoded }).ok()?.chars() {
        encoded.push(characters.iter().position(|&known| known == character).map_or(b'?', |byte| byte as u8));
    }
    Some(encoded)
}

/// What each byte stands for.
fn characters_of(name: &[u8]) -> Option<Vec<char>> {
    let mut characters: Vec<char> = (0..=u8::MAX).map(char::from).collect();
    if name == b"ascii" {
        characters.truncate(128);
        return Some(characters);
    }
    let name = name.strip_prefix(b"windows").map_or(name.to_vec(), |number| text::bytes!("cp", number));
    let &(_, first, differing) = SINGLE_BYTE.iter().find(|charset| charset.0.as_bytes() == name)?;
    characters[first.into()..].iter_mut().zip(differing.chars()).for_each(|(place, character)| *place = character);
    Some(characters)
}
