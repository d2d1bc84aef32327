if(TARGET hullfit_python)
  hullfit_pytest(docs)
endif()
