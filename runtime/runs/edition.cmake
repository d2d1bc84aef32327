# cmake -DSOURCES=files -DOUTPUT=file -P edition.cmake defines `search_edition`, as one digest of the files' contents.
set(digests "")
foreach(source IN LISTS SOURCES)
  file(SHA256 ${source} digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 edition "${digests}")
file(WRITE ${OUTPUT} "namespace hullfit {\nconst char* search_edition() { return \"${edition}\"; }\n}  // namespace hullfit\n")
