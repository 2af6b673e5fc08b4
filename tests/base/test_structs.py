"""Structs are filled by the names of their members, at the offsets that the C compiler has chosen."""

import shutil
import subprocess
from pathlib import Path

import pytest

import hfctab
from hfctab._base.kernel import DEFINITIONS
from hfctab._base.structs import dtype_of, pack

KERNEL = Path(hfctab.__file__).parent / "kernel"
STRUCTS = sorted({member[0] for member in DEFINITIONS["members"]})


@pytest.mark.skipif(shutil.which("cc") is None, reason="needs a C compiler")
def test_every_member_lies_where_a_c_program_finds_it(tmp_path):
    checks = [f"sizeof({struct}) == {dtype_of(struct).itemsize}" for struct in STRUCTS]
    for struct in STRUCTS:
        for name, (dtype, offset) in dtype_of(struct).fields.items():
            checks += [
                f"offsetof({struct}, {name}) == {offset}",
                f"sizeof((({struct} *)0)->{name}) == {dtype.itemsize}",
            ]
    assert len(checks) > 100
    source = tmp_path / "layout.c"
    source.write_text('#include "setup/setup.h"\n' + "".join(f'_Static_assert({check}, "");\n' for check in checks))
    subprocess.run(["cc", "-std=c11", "-fsyntax-only", f"-I{KERNEL}", source], check=True)


def test_the_order_in_which_members_are_given_does_not_matter():
    assert pack("hfc_line", slope=2.0, intercept=1.0).tobytes() == pack("hfc_line", intercept=1.0, slope=2.0).tobytes()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"pure": [1.0]}, "pair"),
        ({"pure": [1.0], "pair": [1.0], "triple": [1.0]}, "triple"),
        ({"pure": [1.0] * 99, "pair": [1.0]}, "pure has room for"),
    ],
)
def test_a_member_that_is_missing_unknown_or_too_long(members, message):
    with pytest.raises(ValueError, match=message):
        pack("hfc_reducing", skew=[], beta_squared=[], **members)
