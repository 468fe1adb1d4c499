from sunledger.dashboards import asset_files, fleet_files
from tests.dashboards.browser import open_page
from tests.dashboards.views import finding, make_plant, make_summary, write


def summary_of(plant_id, ratio, heat=10.0, **keys):
    summary = make_summary(make_plant(plant_id, **keys), "2020-01-01", "2021-12-31", plant_id)
    for figures in summary["arrays"].values():
        figures["recent"] |= {"measured_to_expected": ratio, "heat_mwh": heat}
    return summary


def publish(folder, summaries, failures=None, has_audit=False):
    write(asset_files({}), folder)
    write(fleet_files(summaries, failures or {}, has_audit), folder)
    return folder / "index.html"


def test_worst_comes_first_and_columns_sort_by_value(tmp_path):
    stagnating = summary_of("stagnating", 0.99, 1200)
    stagnating["findings"] = [finding("stagnation", "2021-12-30", "2021-12-31", ongoing=True)]
    summaries = [
        summary_of("well", 0.98, 90),
        summary_of("fair", 0.92, 1000),
        summary_of("blind", None, None),
        summary_of("poor", 0.85, 8),
        stagnating,
    ]
    with open_page(publish(tmp_path, summaries, has_audit=True)) as page:
        names = page.locator("td a").all_inner_texts
        assert names() == ["stagnating", "poor", "blind", "fair", "well"]
        page.click("text=Heat (MWh)")
        assert names() == ["poor", "well", "fair", "stagnating", "blind"]
        page.click("text=Heat (MWh)")
        assert names() == ["stagnating", "fair", "well", "poor", "blind"]
        page.click("th >> text=Plant")
        assert names() == ["blind", "fair", "poor", "stagnating", "well"]
        assert page.get_attribute(".links a", "href") == "audit/index.html"


def test_a_hundred_plants_fit_a_phone_and_say_what_is_simulated_or_failed(tmp_path):
    summaries = [summary_of(f"sim-{n}", 0.95, simulated=True, arrays=("a", "b")) for n in range(100)]
    summaries.append(summary_of("station", None, arrays=()))
    with open_page(
        publish(tmp_path, summaries, {"sim-7": "disk full", "new": "no such column"}), width=375
    ) as page:
        rows = page.locator(".sortable tbody tr").all_inner_texts()
        assert (len(rows), sum("simulated" in row for row in rows)) == (201, 200)
        assert all("Cannot tell" in row and "last run failed" in row for row in rows[:2])
        assert "no such column" in page.inner_text("main")
        assert page.evaluate("document.documentElement.scrollWidth") == 375
