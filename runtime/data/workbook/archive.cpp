#include "runtime/data/workbook/archive.h"

#include <expat.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <memory>

#include "runtime/data/table_limits.h"
#include "runtime/support/error.h"
#include "runtime/support/input_file.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr int kMaxDepth = 200;

std::string_view without_prefix(std::string_view name) { return name.substr(name.find(':') + 1); }

/// Equal for all spellings of one part's name, such as "/xl/A.xml" and "xl/../xl/./a.xml".
std::string part_key(std::string name) {
  std::ranges::replace(name, '\\', '/');
  return fold_case(std::filesystem::path("/" + name).lexically_normal().relative_path().string());
}

/// Feeds a handler from Expat, whose C code an exception must not unwind.
class XmlParser {
 public:
  explicit XmlParser(XmlHandler& handler) : handler_(handler) {
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_open, on_close);
    XML_SetCharacterDataHandler(parser_.get(), on_text);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_doctype);
  }

  /// An empty chunk ends the document.
  void feed(std::string_view chunk) {
    const auto status = XML_Parse(parser_.get(), chunk.data(), static_cast<int>(chunk.size()), chunk.empty() ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    if (status != XML_STATUS_OK) fail_as_damaged(XML_ErrorString(XML_GetErrorCode(parser_.get())));
    unparsed_ += chunk.size();
    if (unparsed_ > 4 * kMaxTableLineBytes) fail_as_damaged("an endless tag");
  }

 private:
  template <class Action>
  static void guarded(void* user_data, const Action& action) {
    auto& self = *static_cast<XmlParser*>(user_data);
    if (self.failure_) return;
    self.unparsed_ = 0;
    try {
      action(self);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void on_open(void* user_data, const char* name, const char** attributes) {
    guarded(user_data, [&](XmlParser& self) {
      if (++self.depth_ > kMaxDepth) fail_as_damaged("endless nesting");
      self.handler_.open(without_prefix(name), Attributes(attributes));
    });
  }

  static void on_close(void* user_data, const char* name) {
    guarded(user_data, [&](XmlParser& self) {
      --self.depth_;
      self.handler_.close(without_prefix(name));
    });
  }

  static void on_text(void* user_data, const char* text, int size) {
    guarded(user_data, [&](XmlParser& self) { self.handler_.text({text, static_cast<std::size_t>(size)}); });
  }

  /// No workbook has one, and the entities in it could expand without bound.
  static void on_doctype(void* user_data, const char*, const char*, const char*, int) {
    guarded(user_data, [](XmlParser&) { fail_as_damaged("a document type declaration"); });
  }

  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
  std::exception_ptr failure_;
  int depth_ = 0;
  std::size_t unparsed_ = 0;
};

}  // namespace

std::string_view Attributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (without_prefix(pair[0]) == name) return pair[1];
  }
  return {};
}

Archive::Archive(std::string_view bytes) try : zip_(bytes) {
  for (const ZipReader::Member& member : zip_.members()) parts_.emplace(part_key(member.name), member);
} catch (const InputError& error) {
  fail_as_damaged(error.what());
}

bool Archive::has(const std::string& part) const { return !part.empty() && parts_.contains(part_key(part)); }

void Archive::parse(const std::string& part, XmlHandler& handler) {
  if (!has(part)) fail_as_damaged("no part " + excerpt(part));
  const ZipReader::Member& member = parts_.at(part_key(part));
  if (member.size > kMaxWorkbookBytes - unpacked_) {
    throw InputError(fmt::format("unpacked, the workbook is larger than the limit of {}; export the sheet as CSV",
                                 describe_size(kMaxWorkbookBytes)));
  }
  unpacked_ += member.size;
  XmlParser parser(handler);
  zip_.read(member, [&](std::string_view piece) { parser.feed(piece); });
  parser.feed({});
}

void fail_as_damaged(std::string_view cause) {
  throw InputError(
      fmt::format("the workbook is damaged or has a password ({}); save it again, or export the sheet "
                  "as CSV",
                  cause));
}

std::size_t parse_count(std::string_view text, std::size_t absent) {
  if (text.empty()) return absent;
  std::uint32_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || end != text.data() + text.size()) fail_as_damaged("a bad count, " + excerpt(text));
  return count;
}

}  // namespace hullfit
