"""Which code page a text is in, where it is not UTF-8.

A detector needs prose: given a few names, it takes Western ones for another script. So each page
is first judged by how many words it would misspell, and the detector chooses among the best.
"""

# ruff: noqa: RUF001

import re
import unicodedata
from collections.abc import Callable
from functools import partial

_MOST_CELLS, _MOST_CELL_BYTES = 500, 400
"""The guess rests on so much text, so that it stays quick."""
_MARGIN = 0.02
"""Another page must misspell this share of the words fewer than the Western one, to replace it."""

_WORD = re.compile("[A-Za-z\x80-\U0010ffff]+")
_PUNCTUATION = re.compile(
    "|".join([
        r"(?<![^ -~\n])[\xa0\u2013\u2014’](?![^ -~\n])",  # Amid ASCII
        r"(?<=\w)[\xa0’](?=\w)|(?<=[A-Za-z])[´·•](?=[A-Za-z])",  # Within a name
        r"(?<!\w)[¿¡«‘„“](?=\w\w)|(?<=[\w.!?])[®™©»…°“”’](?!\w)",  # Round a word
        r"(?<![^\W\d])\xa0?[€£¥¢§©®°±×•…«»½¼¾№]\xa0?(?![^\W\d])",  # Beside a number
        r"(?<![^\W\d])([nN]?[ºª]|°[CF]|µ[a-zA-Z]?|[kc]?m[²³]|[rR]²)(?![^\W\d])",  # Units
        r"[\u3000-\u3002\u30fb\uff08\uff09\uff0c]",  # East Asian
    ])
)  # fmt: skip
"""Signs in their usual places. Anywhere else, one is a letter that was read in the wrong page."""

_VOWEL = "[aeiouyáéíóúàèìòùâêîôûäëïöüåæøãõý]"
_CONSONANT = "[b-df-hj-np-tv-xzçñðþšž]"
# What letters of other pages turn into in cp1252, in places where no Western language has them.
_IN_DISGUISE = {
    "č": r"è[aeiouyáíéøì]|^è(?!ric|v|b|lia|ti|ze)..|è[kn][aoiyí]"
    r"|[^u]iè$|[aeáí]è$|è\w*[áíý]|[šž]\w*è",
    "ć": r"[aiu]æ$|æ[aiouw]|[aeiou]æ[ck]",
    "ř": r"[aeáíéìù]ø|ø[aoáíéìù]|[áíýšž]\w*ø|ø\w*[áíýšž]|[io]øi|^pø[ei]|[dt]øich",
    "ě, ů and ň": r"[ìù]\w|ò[aeouáì]|[aeá]òk|\wòð",
    "ń and ś": rf"ñ(?!{_VOWEL})|œ(?![uidlb])|ÿ\w\w",
    "ę": r"ê(?![tmnlvcsq]|$)|ê(c[ikz]|s[ak])",
    "ő and ű": r"õ$|õ(?!e)\w*[áéíóö]|([áéíóö]|sz|gy|cs)\w*õ(?!e)|õ(z|s$|rinc)|û(?![tlrn])",
    "ă": r"ã(?![oes]|$)",
    "ş": r"\wþ(?![óo]r)|^þ(?![óorúyæ]|ur)",
    "ğ and đ": r"^ð|[ao]ð([aeiu]n$|[lçd])|[çüý]\w*ð|ðu$|ðlu",
    "ý and the dotless i": rf"ý(?![rs]|$)|ý\w*ý|{_CONSONANT}ý$(?<!llý|[gn]ný)|^ý(?!r)|[çü]\w*ý",
    "ď": r"[^aeiouyáéó]ï",
}
_NOT_WESTERN = re.compile("|".join(_IN_DISGUISE.values()))
_BORROWED = "áäéöü"
"""Letters of foreign names, which may turn up in a list in any language."""
_CENTRAL = (
    "ąćęłńóśźż",  # Polish
    "áčďéěíňóřšťúůýžäĺľôŕ",  # Czech and Slovak
    "áéíóöőúüű",  # Hungarian
    "čćđšž",  # Croatian and Slovene
    "ăâîşţ",  # Romanian
)
_TURKISH = ("çğıöşüâîû\u0307",)
_BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž")
_WESTERN = "àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßœšž"
_MISPLACED = re.compile(
    r"^[ąęěůğėņĺŕ]|[ĺŕ]$|[ďťňľ][eiíě]|[ńś][aeiouyáéíóú]|ăo|ř[dgjlmnrsy]|čre$"
    r"|ţ[^aeiouăî]|^ţ[eiü]|ţ(ah|en|im)|aţ$|[ao]đ(an|l|u)|^ý|ý\w*ý|ý[lmnrz]|ię$|ģ[^aeiuēī]"
    r"|[eiouöü][^aeiouöü\u0131]+\u0131$|[ğ][^aeiouöü\u0131lmrdcç]"
)
"""The reverse: what Western letters turn into, in places where no language has the result."""
_NOT_CYRILLIC = re.compile(
    "^[ьы]|[аеиоуыэюя][ьыъ]|^[^аеёиоуыэюяіїєъ]{4,}$|[бвгджзклмнпрстфхцчшщ]й|[пф]э[^йр]|[бзпрх]т$"
)
_NOT_GREEK = re.compile(r"ς\w|\w\wσ$|[άέήίόύώ]\w*[άέήίόύώ]|^[^άέήίόύώϊΐΰ]{5,}$")
_NOT_HEBREW = re.compile(r"[ךםןףץ]\w|\w[כמנצ]$")


def guess_code_page(sample: bytes) -> str:
    """`sample` holds whole lines."""
    cells = dict.fromkeys(cell for cell in re.split(rb'[,;\t\n"]', sample) if not cell.isascii())
    short = [cell for cell in cells if len(cell) <= _MOST_CELL_BYTES] or list(cells)[:1]
    evidence = b"\n".join(short[:_MOST_CELLS])
    western = "cp1252" if _decodes(sample, "cp1252") else "latin-1"
    to_beat = _misspelt_share(evidence.decode(western), _is_western) - _MARGIN
    if to_beat <= 0:
        return western
    shares = {
        page: _misspelt_share(evidence.decode(page), *languages)
        for page, languages in _PAGES.items()
        if _decodes(sample, page)
    }
    least = min(shares.values())
    if least >= to_beat:
        return western
    return _ask_detector(evidence, [page for page, share in shares.items() if share == least])


def _ask_detector(evidence: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    best = from_bytes(evidence, cp_isolation=pages, preemptive_behaviour=False).best()
    return next((page for page in pages if best and evidence.decode(page) == str(best)), pages[0])


def _decodes(sample: bytes, page: str) -> bool:
    try:
        sample.decode(page)
    except UnicodeDecodeError:
        return False
    return True


def _misspelt_share(text: str, *languages: Callable[[str], bool]) -> float:
    """Of the words beyond ASCII, in the language that fits them best."""
    words = [word for word in _WORD.findall(_PUNCTUATION.sub(" ", text)) if not word.isascii()]
    misspelt = min(sum(not spells(word) for word in words) for spells in languages)
    return misspelt / max(len(words), 1)


def _has_usual_case(word: str) -> bool:
    """As in "ÖZIL", "Özil" and "McBrídé", and not in "öZil" or "ÖZil"."""
    parts = re.split("(?<=[a-z])(?=[A-Z])", word.replace("ß", ""))
    return all(part.isupper() or part[1:] == part[1:].lower() for part in parts)


def _is_latin(letters: str, word: str) -> bool:
    accented = [letter for letter in word.lower() if not letter.isascii()]
    return (
        (set(accented) <= set(letters) or set(accented) <= set(_BORROWED))
        and (len(accented) < len(word) or len(word) <= 2)
        and not re.search(r"[^\0-\x7f]{5}", word)
        and _has_usual_case(word)
    )


def _is_western(word: str) -> bool:
    return _is_latin(_WESTERN, word) and not _NOT_WESTERN.search(word.lower())


def _is_eastern(letters: str, word: str) -> bool:
    return _is_latin(letters, word) and not _MISPLACED.search(word.lower())


def _is_in_script(script: str, word: str) -> bool:
    names = (unicodedata.name(letter, "") for letter in word)
    return all(name.startswith(script) for name in names) and _has_usual_case(word)


def _is_cyrillic(word: str) -> bool:
    return _is_in_script("CYRILLIC", word) and not _NOT_CYRILLIC.search(word.lower())


def _is_greek(word: str) -> bool:
    """Capitals are written without accents, and longer words in lower case have just one."""
    if word.isupper():
        return _is_in_script("GREEK", word) and not re.search("[ΪΫ]", word[:2])
    return _is_in_script("GREEK", word) and not _NOT_GREEK.search(word.lower())


def _is_hebrew(word: str) -> bool:
    return _is_in_script("HEBREW LETTER", word) and not _NOT_HEBREW.search(word)


def _is_common(page: str, leads: bytes, word: str) -> bool:
    """East Asian pages list the common characters together: `leads` matches their first bytes."""
    encoded = [letter.encode(page, "replace") for letter in word if not letter.isascii()]
    common = sum(len(code) == 2 and bool(re.match(leads, code)) for code in encoded)
    is_amid_latin = re.search(r"[A-Za-z].*[^\0-\x7f][a-z]|^[^\0-\x7f][a-z]", word) or (
        len(encoded) == 1 < len(word)
    )
    return 2 * common > len(encoded) and not is_amid_latin


def _latin(alphabets: tuple[str, ...]) -> list[Callable[[str], bool]]:
    return [partial(_is_eastern, letters) for letters in alphabets]


def _east_asian(page: str, leads: bytes) -> dict[str, list[Callable[[str], bool]]]:
    return {page: [partial(_is_common, page, leads)]}


# With the languages of each. Of pages that the detector cannot tell apart, the earlier is taken.
_PAGES: dict[str, list[Callable[[str], bool]]] = {
    "cp1254": _latin(_TURKISH),
    "cp1250": _latin(_CENTRAL),
    "cp1251": [_is_cyrillic],
    "cp1253": [_is_greek],
    **_east_asian("cp932", rb"[\x81-\x83\x88-\x98]"),
    **_east_asian("cp949", rb"[\xb0-\xc8][\xa1-\xfe]"),
    **_east_asian("gb18030", rb"[\xb0-\xd7][\xa1-\xfe]"),
    **_east_asian("cp950", rb"[\xa4-\xc6]"),
    **_east_asian("euc_jp", rb"[\xa1\xa4\xa5\xb0-\xcf]"),
    "cp1257": _latin(_BALTIC),
    "cp1255": [_is_hebrew],
    "cp1256": [partial(_is_in_script, "ARABIC LETTER")],
    "cp874": [partial(_is_in_script, "THAI CHARACTER")],
    "iso8859_2": _latin(_CENTRAL),
    "iso8859_7": [_is_greek],
    "koi8_r": [_is_cyrillic],
    "cp866": [_is_cyrillic],
    "iso8859_5": [_is_cyrillic],
    "mac_roman": [_is_western],
    "cp850": [_is_western],
    "cp852": _latin(_CENTRAL),
}
