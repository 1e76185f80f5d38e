import numpy as np
import pandas as pd
import pytest

from scenarios.cases.nodal import read_nodal_case
from scenarios.problems import InputError
from tests.dispatch.nodal.cases import demand, offers, write

TABLES = {
    "units": "unit,bus,max_mw g,A,100",
    "offers": offers(g=10),
    "demand": demand(40, 50, bus="B"),
    "lines": "from_bus,to_bus,x_pu,limit_mw A,B,0.1,",
}
SESSION = {"sessions": "session,first_period noon,2"}


@pytest.fixture
def read(tmp_path):
    return lambda settings="", **tables: read_nodal_case(
        write(tmp_path, settings, **TABLES | tables)
    )


def test_an_empty_limit_is_none_and_zero_is_zero(read):
    lines = "from_bus,to_bus,x_pu,limit_mw A,B,0.1, A,B,0.1,0"
    case = read(lines=lines, units="unit,bus,max_mw,ramp_up_mw_per_h g,A,,").sessions[0].case
    assert case.lines.most_mw.tolist() == [np.inf, 0]
    assert case.units.max_mw[0] == case.units.ramp_up_mw_per_h[0] == np.inf


def test_an_offer_for_one_period_replaces_the_standing_one(read):
    table = "unit,block,mw,price_usd_mwh,period g,1,70,15,2 g,1,100,10,"
    blocks = read(offers=table).sessions[0].case.offers
    assert (blocks.mw.tolist(), blocks.price.tolist()) == ([[100], [70]], [[10], [15]])


def test_a_workbook_in_spanish(tmp_path):
    sheets = {
        "Unidades": {"Unidad": ["Guavío"], "Barra": [1], "Máx (MW)": [100]},
        "Ofertas": {"Unidad": ["guavio"], "Bloque": [1], "MW": [90], "Precio (USD/MWh)": [12.5]},
        "Demanda": {"Periodo": [1], "Barra": [2], "MW": [40]},
        "Líneas": {"Barra origen": [1], "Barra destino": [2], "X (pu)": [0.1]},
        "case": {"key": ["reference_bus", "period_minutes"], "value": [2, 15]},
    }
    with pd.ExcelWriter(tmp_path / "caso.xlsx") as book:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False)
    case = read_nodal_case(tmp_path / "caso.xlsx").sessions[0].case
    assert (case.buses.tolist(), case.references, case.period_minutes) == (["1", "2"], (1,), 15)
    assert (case.demand_mw.tolist(), case.offers.price.tolist()) == ([[0, 40]], [[12.5]])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lines": "from_bus,to_bus,x_pu A,B,0"}, "lines.csv, row 2.*line A-B has zero reactance"),
        ({"lines": "from_bus,to_bus,x_pu A,B,1 B,B,1"}, "row 3.*both ends"),
        ({"units": "unit,bus,max_mw g,Z,100"}, "units.csv, row 2.*unknown bus 'Z'"),
        ({"demand": demand(40, bus="Z")}, "demand.csv, row 2.*unknown bus 'Z'"),
        ({"offers": offers(h=10)}, "offers.csv, row 2.*unknown unit 'h'"),
        ({"settings": 'reference_bus = "Z"'}, "reference_bus.*unknown bus 'Z'"),
        ({"settings": "loses = true"}, "losses"),
        ({"settings": 'ramp_model = "minute"\nperiod_minutes = 7.5'}, "whole number"),
        ({"units": "unit,bus,max_mw g,A,", "offers": offers(g=10).replace("1000", "")}, "a size"),
        ({"offers": "unit,block,price_usd_mwh g,1,10"}, "missing column 'mw'"),
        ({"units": "unit,bus g,A"}, "missing column 'max_mw'"),
        ({"units": "unit,bus,max_mw,min_mw g,A,10,20"}, "unit g has 20; expected at most"),
        ({"units": "unit,bus,max_mw,min_mw,initial_mw g,A,90,20,5"}, "0, or at least its min_mw"),
        ({"units": "unit,bus,max_mw,initial_hours g,A,90,3"}, "an initial_mw beside it"),
        ({"demand": "period,bus,mw 1,B,5 3,B,5"}, "no demand or bid in period 2"),
        ({"demand": "period,bus,mw 0,B,5"}, "row 2.*period"),
        ({"availability": "period,unit,mw 9,g,5"}, "period 9 is after the last"),
        ({"availability": "period,unit,mw,session 1,g,5,noon"} | SESSION, "cannot change period 1"),
        ({"availability": "period,unit,mw,session 2,g,5,nono"} | SESSION, "did you mean 'noon'"),
        ({"sessions": "session,first_period balancing,2"}, "only the intraday"),
        ({"metered": "period,unit,bus,mw 1,g,B,5"}, "either a unit"),
    ],
)
def test_bad_input_is_named(read, change, cause):
    with pytest.raises(InputError, match=cause):
        read(**change)


def test_every_problem_is_listed_at_once(read):
    with pytest.raises(InputError) as error:
        read(lines="from_bus,to_bus,x_pu A,B,0", offers=offers(h=10), demand=demand(4, bus="Z"))
    assert len(error.value.problems) == 3


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"availability": "period,unit,mw 1,g,5"}, "max_mw applies in the periods"),
        ({"units": "unit,bus,max_mw g,A,100 h,A,50"}, "unit h cannot run"),
        ({"units": "unit,bus,max_mw g,C,100", "demand": demand(4, bus="C")}, "reaches bus C"),
        ({"balancing": "price_usd_mwh 200"}, "no effect"),
    ],
)
def test_what_may_surprise_is_noted(read, change, note):
    (found,) = read(**change).notes
    assert note in found
