import base64

import nbclient
import nbformat
from conftest import ROOT

import biotope


def execute(notebook, **options):
    nbclient.NotebookClient(notebook, kernel_name="python3", timeout=600, **options).execute()
    return [cell.outputs for cell in notebook.cells if cell.cell_type == "code"]


def test_the_tutorial_runs_and_recovers_its_rates():
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("print(*result.params.values())"))
    *_, figure, check = execute(notebook)
    infection_rate, recovery_rate = map(float, check[0].text.split())
    assert abs(infection_rate / 0.35 - 1) < 0.1 and abs(recovery_rate / 0.1 - 1) < 0.1
    assert "image/png" in figure[-1].data


def test_a_cell_shows_its_run_as_a_widget_and_a_still_picture_or_else_its_mistake(folder):
    source = (folder / "sir.py").read_text()
    cells = ["import biotope", f"%%biotope sir\n{source}", f"%%biotope\n{source}\noops +\n"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(cell) for cell in cells])
    _, [shown], [failed] = execute(notebook, allow_errors=True)
    assert "application/vnd.jupyter.widget-view+json" in shown.data
    assert base64.b64decode(shown.data["image/png"]) == biotope.load("sir.py").picture(size=720)
    line = cells[2].splitlines().index("oops +") + 1
    assert failed.traceback[1] == f"{line:>4} | oops +"
