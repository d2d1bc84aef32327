#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/model/description.h"

namespace hullfit {

/// Some characters on one line of a file. Lines and columns count from 1, columns in characters.
struct Location {
  int file = 0;
  int line = 1;
  int column = 1;
  int bytes = 1;
};

/// Collects the errors of one run of the front end, and keeps the texts they quote.
class Diagnostics {
 public:
  /// Returns the number that locations in this file carry. `text` is UTF-8 with "\n" between lines.
  int add_file(std::string path, std::string text);
  const std::string& path(int file) const { return files_[file].path; }
  const std::string& text(int file) const { return files_[file].text; }
  Place place(const Location& where) const { return {path(where.file), where.line, where.column}; }

  /// Records an error. One too many ends the run, as `fail` does.
  void error(const Location& where, std::string message);
  /// Records an error that leaves nothing worth checking, and throws.
  [[noreturn]] void fail(const Location& where, std::string message);
  bool has_errors() const { return !errors_.empty(); }
  std::size_t error_count() const { return errors_.size(); }
  /// Throws an `InputError` with all errors, in the order of the source, if there are any.
  void throw_if_errors() const;

 private:
  struct File {
    std::string path;
    std::string text;
  };
  struct Error {
    Location where;
    std::string message;
  };

  std::string report() const;

  std::deque<File> files_;
  std::vector<Error> errors_;
};

/// The user's text in single quotes, shortened if it is long.
std::string in_quotes(std::string_view text);

/// "a, b or c"
std::string alternatives(const std::vector<std::string>& words);

}  // namespace hullfit
