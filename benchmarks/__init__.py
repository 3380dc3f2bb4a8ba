"""Time and peak memory of lifetab on large inputs. Run `python -m benchmarks --help`."""
