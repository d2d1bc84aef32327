#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "antlr4-runtime.h"
#include "runtime/support/unicode.h"

namespace hullfit {

/// Lets the lexer read valid UTF-8 in place; positions count bytes. ANTLR's own stream converts the text to UTF-32
/// and each token back, which takes thirty times the memory of a large inline table.
class Utf8Stream : public antlr4::CharStream {
 public:
  explicit Utf8Stream(std::string_view text) : text_(text) {}

  /// A lexer only ever asks for the next character.
  std::size_t LA(ssize_t /*offset*/) override {
    std::string_view rest = text_.substr(position_);
    return rest.empty() ? antlr4::IntStream::EOF : take_character(rest);
  }
  void consume() override {
    std::string_view rest = text_.substr(position_);
    if (!rest.empty()) take_character(rest);
    position_ = text_.size() - rest.size();
  }
  std::size_t index() override { return position_; }
  void seek(std::size_t position) override { position_ = std::min(position, text_.size()); }
  std::size_t size() override { return text_.size(); }
  ssize_t mark() override { return -1; }
  void release(ssize_t /*marker*/) override {}
  std::string getText(const antlr4::misc::Interval& span) override {
    return std::string(text_.substr(std::min<std::size_t>(span.a, text_.size()), span.length()));
  }
  std::string getSourceName() const override { return {}; }
  std::string toString() const override { return std::string(text_); }

 private:
  std::string_view text_;
  std::size_t position_ = 0;
};

}  // namespace hullfit
