hullfit_fuzzer(table hullfit_data hullfit_zip)
