import datetime as dt

import pytest

from scenarios.months import format_month, parse_month


@pytest.mark.parametrize(
    "value",
    [
        *("2010-09", "2010/9", "09/2010", "201009", "2010M09", "2010\u201309", "'2010-09"),
        *("sep-2010", "Sept. 2010", "set-10", "septiembre de 2010", "2010 September", "ASO 2010"),
        *("30/09/2010", "9/30/2010", "30/9/10", "30.09.2010", "09/09/2010", "1-sep-10"),
        *("miércoles, 1 de setiembre de 2010", "September 1st, 2010", "20100930"),
        *("2010-09-30T23:00:00-05:00", "30/09/2010 12:00:00 a. m.", "40422", 40451.5),
        *(dt.date(2010, 9, 1), dt.datetime(2010, 9, 30, 23)),
    ],
)
def test_spellings_of_one_month(value):
    assert parse_month(value) == 2010 * 12 + 8
    assert format_month(parse_month(value)) == "2010-09"


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("01/02/2010", "could be 2010-01 or 2010-02"),
        ("ene-55", "1955 or 2055"),
        ("10-11-12", "four digits"),
        (2010.1, "lost a final zero"),
        ("2010-13", "no such date"),
        ("31/02/2010", "no such date"),
        *((text, "expected a month") for text in ("2010", "10-ene", "01/10", "", "soon", True)),
    ],
)
def test_what_is_not_one_month(value, cause):
    with pytest.raises(ValueError, match=cause):
        parse_month(value)
