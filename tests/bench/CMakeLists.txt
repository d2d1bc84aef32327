hullfit_add_subfolders()
