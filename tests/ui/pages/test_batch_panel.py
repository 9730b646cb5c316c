import io

import openpyxl

from refnb.ui import Page, Preset
from refnb.ui.pages.shared.batch_panel import batch_group, batch_view
from refnb.ui.session import HeadlessScreen, Session

PAGE = Page("batch", "Batch", [batch_group()], [Preset("Template")], batch_view, "")
HEADER = "name;refrigerant;diameter [mm];length [m];t_cond [°C];t_evap [°C]\n"


def uploaded(text):
    screen = HeadlessScreen()
    session = Session(PAGE, screen)
    session.handle("upload", name="batch_file", filename="my <tubes>.csv", content=text.encode())
    assert session.failures == []
    return session, screen


def test_a_table_is_solved_previewed_and_downloaded():
    session, screen = uploaded(HEADER + "<b>bad;R134a;0,8;-3;45;-10\n" + "=A1;R134a;0,8;3;45;-10\n" * 150)
    state = screen.states[-1]
    assert "150 of 151" in state["summary"]
    assert "Row 2: length is -3 m" in state["summary"]
    assert "Solving 151 rows" in screen.progress
    preview = state["blocks"][2]["html"]
    assert (preview.count("<tr"), "&lt;b&gt;bad" in preview) == (101, True)
    for index in (0, 1):
        session.handle("press", title="Results", index=index)
    lines = screen.files["my _tubes__results.csv"].decode().splitlines()
    assert (len(lines), lines[0][0]) == (152, "\ufeff")
    assert lines[2].startswith("'=A1;R134a;0,8;3;")
    assert openpyxl.load_workbook(io.BytesIO(screen.files["my _tubes__results.xlsx"])).active.max_row == 152


def test_a_refused_file_gets_its_reason_and_the_templates():
    session, screen = uploaded(HEADER.replace(" [mm]", "") + "a;R134a;0,8;3;45;-10")
    assert "has no unit" in screen.states[-1]["summary"]
    for index in range(4):
        session.handle("press", title="Templates and columns", index=index)
    assert len(screen.files) == 4
    session.handle("upload", name="batch_file", filename="t.xlsx", content=screen.files["tubes_us.xlsx"])
    assert "3 of 3" in screen.states[-1]["summary"]
