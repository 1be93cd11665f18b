"""What people call a column, in English and in other languages; and names for candidates."""

# ruff: noqa: RUF001

ENGLISH = {
    "person": "Name|Applicant|Candidate|Freelancer|Player|Contractor|Who|Full name|Chef|Athlete",
    "program": "model|solver|algorithm|system|engine|config|agent|provider",
    "task": "task|instance|question|problem|task_id|case|prompt|Exercise|Job|Mutant",
    "judge": "Judge|Reviewer|Rater|Interviewer|Panelist",
    "round": "Round|Week|Gameweek|Attempt|Match|Heat",
    "date": "Date|Day|When|Played on",
    "mark": "Score|Points|Rating|Mark|Grade|Result|Stars|Quality|Sales",
    "success": "solved|passed|correct|success|resolved|ok|won",
    "duration": "runtime|seconds|latency|error|Lap",
    "distance": "distance|km|Travel minutes",
    "site": "Site|Depot|name|Warehouse",
    "town": "Destination|Town|Customer|Tract",
    "demand": "demand|population|weight|Households",
    "price": "Price|Cost|Salary|Fee|Day rate|Wage|Quote|Asking price|Rent",
    "spend": "cost|cost_usd|price|spend",
    "row": "id|#|No.|Row|Ref|record|uuid",
    "age": "Age|Years exp.|Age (years)",
    "mass": "Weight (kg)|Height|Body weight",
    "other": "minutes|tokens|Words|Attendance|Temperature",
    "group": "Team|Role|Position|City|Department",
    "notes": "Notes|Comment|Remarks",
    "total": "Total|Sum|Total score|Overall",
    "mean": "Average|Mean|Avg",
    "series": "Test |Week |Judge |Round |Trial |Q|Game ",
    "criteria": "Essay|Oral|Typing|Portfolio|Teamwork|Technical|Clarity|Speed|Design|Taste",
    "respondent": "respid|Respondent|Shopper|ResponseId|Voter",
    "share": "wgt|weight|Weighting",
    "verdict": "Status|Outcome|Result|Verdict",
    "words": "Approved/Rejected|pass/fail|correct/incorrect|Won/Lost",
}
FOREIGN = {
    "person": "Zawodnik|Nimi|Bewerber|Jelölt|Aday|Kandidaat|Имя|氏名",
    "program": "Malli|Modèle|Rozwiązanie|Модель",
    "task": "Zadanie|Tehtävä|Aufgabe|Görev|Задача",
    "judge": "Sędzia|Tuomari|Prüfer|Hakem",
    "round": "Runda|Kierros|Runde|Forduló|Тур",
    "date": "Päivä|Dzień|Tarih|Дата",
    "mark": "Wynik|Pisteet|Punkte|Pontszám|Puan|Оценка|得点",
    "success": "Zaliczone|Ratkaistu|Gelöst|Başarılı",
    "duration": "Czas|Kesto|Dauer|Süre",
    "distance": "Odległość|Etäisyys|Entfernung",
    "site": "Magazyn|Varasto|Standort",
    "town": "Miasto|Kunta|Ziel",
    "demand": "Popyt|Kysyntä|Bedarf",
    "price": "Cena|Hinta|Gage|Ár|Ücret|Цена|価格",
    "spend": "Koszt|Kustannus|Maliyet",
    "row": "Lp.|Nro|Sıra|Sorszám",
    "age": "Wiek|Ikä|Alter|Yaş",
    "mass": "Waga|Paino|Größe",
    "other": "Minuty|Yleisö|Wörter",
    "group": "Klub|Joukkue|Abteilung",
    "notes": "Uwagi|Huomiot|Bemerkung",
    "total": "Razem|Yhteensä|Toplam",
    "mean": "Średnia|Keskiarvo|Ortalama",
    "series": "Próba |Koe |Prüfung |Tur |Viikko ",
    "criteria": "Esej|Rozmowa|Pisanie|Tyyli|Nopeus|Maku|Technik|Ausdruck|Sunum|Uyum",
    "respondent": "Ankietowany|Vastaaja|Befragter",
    "share": "Waga|Painokerroin|Gewicht",
    "verdict": "Ocena|Tulos|Durum",
    "words": "przyjęte/odrzucone|hyväksytty/hylätty",
}
GIVEN = "Ada Bo Céline Dmitri Eero Fatima Gus Hana Iker Jun Kofi Lea Mira Noor Otto Pia Raúl Siv"
FAMILY = "Abe Brandt Costa Dahl Eze Fox Gál Haddad Ito Jung Kask Lund Moss Novak Oz Park Quist Roy"
THINGS = (
    "alder birch cedar damson elder fennel gorse hazel iris juniper kelp larch maple nettle olive "
    "poppy quince rowan sorrel thyme umber vetch willow yarrow zinnia aspen basil clover dill fern "
    "ginger heather indigo jasmine kale laurel myrtle nutmeg orchid pepper"
)
