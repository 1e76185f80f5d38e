import pytest

import cordillera
from scenarios.cases.coordinated import read_coordinated_case

LINKS = "link,from_zone,to_zone,capacity_mw\nL,a,b,500\nL,b,a,500"
BLOCKS = "period,zone,side,block,max_mw,price_usd_mwh\n1,a,export,X,90,10\n1,b,import,Y,40,30"
OFFERS = "zone,block,min_mw,max_mw,price_usd_mwh\na,H,0,100,10\na,G,20,50,40\nb,C,30,80,25"
DEMAND = "period,zone,mw\n1,a,70\n1,b,60\n2,a,110\n2,b,10"


@pytest.fixture
def case(tmp_path):
    def written(**tables):
        for name, text in ({"links": LINKS, "blocks": BLOCKS} | tables).items():
            if text:
                (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return tmp_path

    return written


def blocks_of(day, session=0):
    """(zone, side, name) -> (size, minimum) in each hour."""
    blocks, own = day.blocks, day.sessions[session]
    return {
        (day.zones[blocks.zone[n]], "export" if blocks.is_export[n] else "import", name): list(
            zip(own.size[:, n], own.minimum[:, n], strict=True)
        )
        for n, name in enumerate(blocks.names)
    }


def test_blocks_are_derived_from_merit_orders_and_demand(case):
    day = read_coordinated_case(case(blocks="", offers=OFFERS, demand=DEMAND)).day
    assert blocks_of(day) == {
        ("a", "export", "H"): [(30, 0), (0, 0)],
        ("a", "export", "G"): [(50, 20), (40, 0)],
        ("a", "import", "H"): [(70, 0), (100, 0)],
        ("a", "import", "G"): [(0, 0), (10, 10)],
        ("b", "export", "C"): [(20, 0), (70, 0)],
        ("b", "import", "C"): [(60, 30), (10, 10)],
    }


def test_demand_beyond_the_offers_is_an_import_block_at_the_rationing_price(case):
    demand = "period,zone,mw,rationing_usd_mwh\n1,a,0,\n1,b,95,900"
    cleared = cordillera.clear_coordinated(case(blocks="", offers=OFFERS, demand=demand))
    assert cleared.summary["isolated_cost_usd"] == 80 * 25 + 15 * 900
    assert cleared.summary["cost_usd"] == 95 * 10


def test_a_session_replaces_a_zones_curve_in_the_hours_that_it_names(case):
    blocks = """session,period,zone,side,block,max_mw,price_usd_mwh
0,,a,export,X,90,10
0,3,a,export,X,70,10
0,1,b,import,Y,40,30
0,2,b,import,Y,40,30
2,2,a,export,Z,5,10"""
    read = read_coordinated_case(case(blocks=blocks))
    assert [(s.number, s.first_hour) for s in read.day.sessions] == [(0, 0), (2, 1)]
    sizes = {key[2]: [mw for mw, _ in hours] for key, hours in blocks_of(read.day, 1).items()}
    assert sizes == {"X": [90, 0, 70], "Y": [40, 40, 0], "Z": [0, 5, 0]}
    assert (
        "session 2 withdraws X (a)" in read.notes[0]
        and "b has no block in period 3" in read.notes[1]
    )


def test_every_column_of_links_reaches_the_session(case):
    links = """link,from_zone,to_zone,capacity_mw,operating_limit_mw,loss_factor,toll_usd_mwh,\
max_rise_mw,max_fall_mw,initial_flow_mw,radial,max_transfers,no_transfer
L,b,a,500,,,,,,,,,
L,a,b,500,70,0.02,3,11,12,13,yes,4,yes"""
    blocks = "zone,side,block,max_mw,price_usd_mwh,link\na,export,X,90,10,\nb,import,Y,40,30,l"
    day = read_coordinated_case(case(links=links, blocks=blocks)).day
    own = day.sessions[0]
    found = [getattr(own, name)[0, 1] for name in ("limit", "loss", "toll", "max_rise", "max_fall")]
    assert found == [70, 0.02, 3, 11, 12] and own.limit[0, 0] == 500
    assert day.links.initial_flow.tolist() == [0, 13] and day.radial_loads.tolist() == [False, True]
    assert own.max_transfers.tolist() == [4] and own.no_transfer.all()


def test_a_case_in_spanish_gives_the_same_settlement(case, tmp_path):
    expected = cordillera.clear_coordinated(case()).tables["balances"]["balance_usd"].tolist()
    (spanish := tmp_path / "es").mkdir()
    (spanish / "Enlaces.csv").write_text(
        "Enlace;País origen;País destino;Capacidad (MW)\nL;Perú;b;500,5", "cp1252"
    )
    (spanish / "bloques.csv").write_text(
        "Hora;País;Lado;Bloque;Máximo MW;Precio (USD/MWh)\n"
        "1;B;Importación;Y;40;30,0\n1;peru;Exportación;X;90;10,0",
        "cp1252",
    )
    assert (
        cordillera.clear_coordinated(spanish).tables["balances"]["balance_usd"].tolist() == expected
    )
    assert expected == [400, -400]


def test_paired_readings_give_a_loss_factor(case):
    metered = "period,from_zone,mwh,received_mwh\n1,a,40,39"
    (row,) = cordillera.clear_coordinated(case(metered=metered)).tables["losses"].to_dict("records")
    assert (row["from_zone"], row["readings"], row["estimated_loss_factor"]) == ("a", 1, 0.025)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            {"blocks": BLOCKS.replace("1,b,", "1,bb,")},
            "blocks.csv, row 3, column zone: unknown linked zone",
        ),
        ({"blocks": BLOCKS.replace("export", "sell")}, "row 2, column side"),
        ({"blocks": BLOCKS.replace("90", "-90")}, "row 2, column max_mw"),
        ({"blocks": BLOCKS + "\n1,a,export,x,1,1"}, "is already in row 2"),
        ({"blocks": BLOCKS + "\n9999,a,export,x,1,1"}, "at most 168 hours"),
        ({"blocks": ""}, "nothing is offered"),
        ({"links": ""}, "missing table links.csv"),
        (
            {"links": LINKS + "\nL,a,c,5"},
            "links.csv, row 4, column link: in an earlier row, L joins",
        ),
        ({"links": LINKS + "\nM,a,a,5"}, "two different zones"),
        ({"links": "from_zone,to_zone,capacity_mw,radial\na,b,5,yes"}, "none does"),
        ({"links": "from_zone,to_zone,capacity_mw,max_transfers\na,b,5,2"}, "set radial"),
        ({"links": "session,from_zone,to_zone,capacity_mw\n0,a,b,5\n1,a,b,6"}, "first_period"),
        ({"links": "session,period,from_zone,to_zone,capacity_mw\n1,2,a,b,6"}, "outside the day"),
        ({"metered": "period,from_zone,to_zone,mwh\n1,a,a,5"}, "no such link"),
        ({"metered": "period,from_zone,mwh\n2,a,5"}, "metered.csv, row 2, column period"),
        ({"offers": OFFERS, "demand": DEMAND}, "keep one or the other"),
        ({"blocks": "", "offers": OFFERS, "demand": DEMAND[:-7]}, "no demand for b in period 2"),
        (
            {"blocks": "", "offers": OFFERS, "demand": DEMAND + "00"},
            "row 5, column mw: demand exceeds",
        ),
        (
            {"blocks": "", "offers": OFFERS.replace("20,50", "60,50"), "demand": DEMAND},
            "row 3, column min_mw",
        ),
    ],
)
def test_bad_input_names_its_place(cli, case, tables, expected):
    refused = cli("clear", "coordinated", case(**tables), "--out", "out")
    assert refused.exit_code == 2 and expected in refused.stderr, refused.stderr
