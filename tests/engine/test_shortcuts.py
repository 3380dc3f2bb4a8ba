from dataclasses import dataclass

import pytest
from dbt_common.clients.jinja import get_template, render_template
from dbt_common.dataclass_schema import ValidationError, dbtClassMixin

from lifetab.engine import shortcuts


def test_a_patch_whose_target_has_moved_is_left_out():
    def never(_):
        raise AssertionError

    shortcuts._wrap("dbt.moved", "function", never)
    shortcuts._wrap("json", "Moved.method", never)
    shortcuts._wrap("json", "JSONEncoder.moved", never)


@pytest.mark.parametrize(
    "text", ["", "1", "[1]", "'a'", " a\nb ", "a\n", "a\r\nb", "100% #}", "{{ 1 + 1 }}", "{# a #}"]
)
def test_text_that_is_not_rendered_is_what_rendering_would_give(text):
    def render(string):
        return render_template(get_template(string, {}, native=True), {})

    assert shortcuts._unless_plain(render)(text) == render(text)


def test_only_data_that_passed_is_not_validated_again():
    @dataclass
    class Age(dbtClassMixin):
        years: int

    shortcuts.speed_up_dbt()
    for _ in range(2):
        Age.validate({"years": 1})
        for wrong in ("1", True):
            with pytest.raises(ValidationError):
                Age.validate({"years": wrong})
