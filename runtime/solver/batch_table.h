#pragma once

#include <map>
#include <string>

#include "runtime/analysis/result.h"
#include "runtime/support/output_file.h"

namespace hullfit {

/// The lines of a batch's table for one file.
std::string table_rows(const std::string& file, const Result& result);
/// The line of a file without a result.
std::string table_row(const std::string& file, const Description& model, const char* status, const std::string& error);

/// Writes the files' lines in the order of the files, each as soon as those before it are there.
class BatchTable {
 public:
  BatchTable(const std::string& path, const Description& model);

  void add(std::size_t file, std::string rows);
  bool has(std::size_t file) const { return file < written_ || waiting_.contains(file); }
  void commit() { file_.commit(); }

 private:
  OutputFile file_;
  bool is_stream_;
  std::size_t written_ = 0;
  std::map<std::size_t, std::string> waiting_;
};

}  // namespace hullfit
