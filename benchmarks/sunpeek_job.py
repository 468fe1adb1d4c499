"""SunPeek's side of fhw_against_sunpeek.py, run in SunPeek's own environment: load, power check, PDF."""

import sys

import sunpeek_exampledata
from sunpeek.core_methods.power_check.plotting import create_pdf_report
from sunpeek.core_methods.power_check.wrapper import run_power_check
from sunpeek.data_handling.wrapper import use_csv
from sunpeek.demo.demo_plant_script import get_demo_plant_nodata

plant = get_demo_plant_nodata()
year = [sunpeek_exampledata.DEMO_DATA_PATH_1YEAR]
use_csv(plant, csv_files=year, timezone="utc", datetime_template="year_month_day")
result = run_power_check(plant).output
print("wrote", create_pdf_report(result, export_folder=sys.argv[1]))
