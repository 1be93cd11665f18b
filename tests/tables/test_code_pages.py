"""A few names are enough to tell a code page, and Western ones stay Western."""

# ruff: noqa: RUF001

import io
import random

import pytest
from cases import SEEDS
from said import noted
from sweeps import some

import tryouts
from tryouts.tables.formats.files.decoding import File, find_encoding

NAMES = {
    "Polish": ("cp1250", "Łukasz Wójcik,Michał Żak,Błaszczykowski,Szczęsny,Zieliński,Piątek"),
    "Czech": ("cp1250", "Petr Čech,Jiří Dvořák,Tomáš Souček,Růžička,Zdeněk Černý,Šťastný"),
    "Hungarian": ("cp1250", "Szőke Gergő,Szűcs Ádám,Erdős Pál,Fűzi Ödön,Győri Éva"),
    "Croatian": ("cp1250", "Luka Modrić,Kovačić,Perišić,Đurić,Ćorluka,Mandžukić"),
    "Romanian": ("cp1250", "Ştefan Răducanu,Ionuţ Lupescu,Bănel Nicoliţă,Mureşan,Chiricheş"),
    "Turkish": ("cp1254", "Ayşe Yılmaz,Çağlar Söyüncü,İlkay Gündoğan,Şahin,Barış Kılıç,Işık"),
    "Russian": ("cp1251", "Иванов,Мария Петрова,Юрий,Ольга,Смирнов Ян,Фёдор"),
    "Ukrainian": ("cp1251", "Андрій Шевченко,Зінченко,Їжак,Євген,Мудрик"),
    "Greek": ("cp1253", "Γιώργος,Μαρία Παπαδοπούλου,Νίκος,Ελένη,Δημήτρης,Άννα"),
    "Japanese": ("cp932", "山田太郎,佐藤,さくら,タナカ,髙橋一郎,伊藤 翔"),
    "Korean": ("cp949", "김민준,이서연,박지성,손흥민,최수빈"),
    "Russian in DOS": ("cp866", "Иванов,Мария Петрова,Юрий,Ольга,Смирнов Ян"),
}
WESTERN = (
    "José,Müller,François,Núñez,São João,Simões,Ødegaard,Kjær,Bøe,Sigurðsson,Þórður,Hämäläinen,"
    "Niccolò,Zoë,Inês,Hélène,O’Neil,Šeško,Straße,MÜLLER,Jõgi,é,Acme®,€5,£9,1\xa0200\xa0€,20°C,m²,"
    "Café – Paris,“Ace”,œuvre,Nº 5"
)


def table(ids, encoding):
    return ("item,value\n" + "".join(f"{item},1\n" for item in ids)).encode(encoding)


@pytest.mark.parametrize(("encoding", "names"), NAMES.values(), ids=NAMES)
def test_three_names_show_their_code_page(encoding, names):
    for seed in some(SEEDS, 4):
        ids = random.Random(seed).sample(names.split(","), 3)
        candidates = tryouts.read(io.BytesIO(table(ids, encoding)))
        assert sorted(candidates.ids.tolist()) == sorted(ids)
        assert noted(candidates, "guessed_encoding", f"as {encoding}")


def test_western_text_stays_western_however_short():
    names = WESTERN.split(",")
    mixtures = [random.Random(seed).sample(names, 4) for seed in SEEDS]
    for ids in [*([name] for name in names), *mixtures]:
        assert find_encoding(File("t", table(ids, "cp1252")), None).name == "cp1252", ids


def test_names_far_down_a_file_are_evidence():
    ids = ["plain"] * 300_000 + ["山田太郎", "佐藤花子"]
    assert find_encoding(File("t", table(ids, "cp932")), None).name == "cp932"
