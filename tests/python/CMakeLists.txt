if(TARGET hullfit_python)
  hullfit_pytest(python)
endif()
