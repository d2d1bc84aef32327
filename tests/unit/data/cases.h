#pragma once

#include <gmock/gmock.h>

#include "runtime/support/text.h"
#include "tests/unit/data/reading.h"

namespace hullfit {

struct Case {
  const char* text;
  const char* expected;
  std::vector<std::string> columns{"x", "y"};
  TableOptions options;
};

inline void expect_rows(std::initializer_list<Case> cases) {
  for (const Case& entry : cases) {
    EXPECT_EQ(read_rows(entry.text, entry.columns, entry.options), entry.expected) << entry.text;
  }
}

inline void expect_errors(std::initializer_list<Case> cases) {
  for (const Case& entry : cases) {
    EXPECT_THAT(read_rows(entry.text, entry.columns, entry.options), testing::HasSubstr(entry.expected)) << entry.text;
  }
}

/// Each text is the table with the rows (1, 2.5) and (3, 4.5).
inline void expect_usual_rows(std::initializer_list<std::string> texts,
                              const std::vector<std::string>& columns = {"x", "y"}) {
  for (const std::string& text : texts) EXPECT_EQ(read_rows(text, columns), "1 2.5|3 4.5") << terminal_safe(text);
}

}  // namespace hullfit
