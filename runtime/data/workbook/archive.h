#pragma once

#include <map>
#include <string>
#include <string_view>

#include "runtime/zip/zip.h"

namespace hullfit {

/// The attributes of an XML element, by their names without a prefix.
class Attributes {
 public:
  explicit Attributes(const char** pairs) : pairs_(pairs) {}
  /// Empty if absent.
  std::string_view operator[](std::string_view name) const;

 private:
  const char** pairs_;
};

/// Receives an XML document piece by piece. Names come without their prefix.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  virtual void open(std::string_view element, const Attributes& attributes) = 0;
  virtual void close(std::string_view /*element*/) {}
  virtual void text(std::string_view /*piece*/) {}
};

/// A zip archive of XML parts, in memory. Everything here throws `InputError` with only the cause.
class Archive {
 public:
  explicit Archive(std::string_view bytes);

  bool has(const std::string& part) const;
  void parse(const std::string& part, XmlHandler& handler);

 private:
  ZipReader zip_;
  std::map<std::string, ZipReader::Member> parts_;
  std::size_t unpacked_ = 0;
};

[[noreturn]] void fail_as_damaged(std::string_view cause);

/// XML spells truth as "1" or "true".
inline bool is_true(std::string_view text) { return text == "1" || text == "true" || text == "TRUE" || text == "True"; }

/// A count or an index in an attribute; `absent` for empty text.
std::size_t parse_count(std::string_view text, std::size_t absent);

}  // namespace hullfit
