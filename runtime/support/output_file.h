#pragma once

#include <string>
#include <string_view>

#include "runtime/support/descriptor.h"

namespace hullfit {

/// A file that is written whole or not at all: the text goes to a temporary neighbour, which `commit` renames.
///
/// A symbolic link is followed and stays a link. What cannot be replaced is written in place: "-" (standard output),
/// /dev/stdout, devices and pipes. Every failure throws `InputError`, naming the path and the cause.
class OutputFile {
 public:
  enum class Mode : char { Data, Executable };

  explicit OutputFile(std::string path, Mode mode = Mode::Data);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Without a `commit`, leaves the destination as it was.
  ~OutputFile();

  /// Buffered, so small pieces are cheap.
  void write(std::string_view bytes);
  /// Puts everything written so far on the disk. Do this for each of several files before committing any.
  void flush();
  void commit();

 private:
  void open_temporary(Mode mode);
  void write_through(std::string_view bytes);

  std::string path_;
  std::string target_;     // the path after following links
  std::string temporary_;  // empty when writing in place
  Descriptor file_;
  std::string buffer_;
};

void write_file(const std::string& path, std::string_view bytes, OutputFile::Mode mode = OutputFile::Mode::Data);

/// Throws now the error that writing to `path` would meet later, as far as it can be foreseen. Changes nothing.
void check_writable(const std::string& path);

}  // namespace hullfit
