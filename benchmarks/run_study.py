"""CPU seconds of `run_study` on a small study: the first call, later ones, and with its options."""

import time

STUDY = {
    "houses": {"generate": {"count": 20, "stock": "realistic"}},
    "weather": {"cold": {"design_day": {"mean_c": -10, "swing_k": 6}, "hours": 24}},
    "setback": {"drop_k": [1, 2], "start_hour": 6, "event_hours": 3},
    "decentralized": {"look_ahead_hours": 1, "comfort_band_k": 1},
    "coldest_first": {"peak_fraction": 0.8},
}
CALLS = {
    "first call, which loads the kernels": {},
    "later call": {},
    "audit=True, first call": {"audit": True},
    "audit=True": {"audit": True},
    "report=True, first call": {"report": True},
}


def main():
    began = time.process_time()
    from gasdr.notebook import run_study

    print(f"{time.process_time() - began:6.2f} s  import")
    for label, options in CALLS.items():
        began = time.process_time()
        run_study(STUDY, **options)
        print(f"{time.process_time() - began:6.2f} s  {label}")


if __name__ == "__main__":
    main()
