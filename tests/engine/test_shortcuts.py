from lifetab.engine import shortcuts


def test_a_patch_whose_target_has_moved_is_left_out():
    def never(_):
        raise AssertionError

    shortcuts._wrap("dbt.moved", "function", never)
    shortcuts._wrap("json", "Moved.method", never)
    shortcuts._wrap("json", "JSONEncoder.moved", never)
