import os
import shutil
import subprocess
import sys

from cliots_engine import _compile

KERNEL = "from engine._compile import kernel\n{}\n@kernel\ndef {}():\n    return {}\n"


def test_a_changed_callee_in_another_file_renews_the_cache(tmp_path):
    engine, cache = tmp_path / "engine", tmp_path / "cache"
    engine.mkdir()
    shutil.copy(_compile.__file__, engine)
    (engine / "a.py").write_text(KERNEL.format("from engine.b import inner", "outer", "inner()"))

    def compute(number):
        (engine / "b.py").write_text(KERNEL.format("", "inner", number))
        code = "from engine.a import outer; print(outer(), len(outer.stats.cache_hits))"
        env = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
        command = [sys.executable, "-B", "-c", code]
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True).split()

    assert [compute(1), compute(1), compute(2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
    assert len(list(cache.rglob("a.outer*.nbc"))) == 1
