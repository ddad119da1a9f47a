import re

from rapcore.views import markup


def test_columns_of_numbers_align_on_the_right_and_names_do_not():
    headers = ["Subsystem", "Units", "Failure", "Limit", "Time", "Blank"]
    cells = [["1", "2 × A", "1.2e-05", "1,200", "3.1 ms", ""], ["2", "3", "4%", "none", "2 s", ""]]
    html = markup.table([dict(zip(headers, row, strict=True)) for row in cells])
    on_the_right = re.findall(r'class="number">([^<]*)', html)
    assert on_the_right == [*headers[2:5], *cells[0][2:5], *cells[1][2:5]]


def test_a_column_of_gaps_stays_on_the_right_when_one_is_optimal():
    html = markup.table([{"More failures": "optimal"}, {"More failures": "2.1%"}])
    assert re.findall(r'class="number">([^<]*)', html) == ["More failures", "optimal", "2.1%"]
