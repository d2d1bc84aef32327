#include "runtime/data/sheet.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>

#include <vector>

#include "runtime/data/record.h"
#include "runtime/data/workbook/module.h"
#include "runtime/support/module.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

constexpr std::string_view kModuleName = "hullfit_workbook.so";

struct Reply {
  std::vector<Sheet> sheets;
  std::string error;
};

void receive(void* receiver, std::string_view name, std::string_view text, std::string_view error) {
  Reply& reply = *static_cast<Reply*>(receiver);
  reply.sheets.push_back({std::string(name), std::string(text)});
  reply.error = error;
}

/// The most wanted names in one row of the sheet or, if the model names no column, 1 for any number.
std::size_t promise_of(const Sheet& sheet, const Wanted& wanted) {
  const Document document{sheet.name, sheet.text};
  RecordReader reader(document, {Dialect::Style::Delimited, '\t', false}, {});
  std::size_t most = 0;
  for (Record row; most < std::max<std::size_t>(wanted.keys.size(), 1) && reader.next(row);) {
    most = std::max(
        most, wanted.keys.empty() ? std::min<std::size_t>(shape_of(row.cells).numbers, 1) : wanted.count_in(row.cells));
  }
  return most;
}

Sheet choose_sheet(const Document& workbook, std::vector<Sheet> sheets, const Wanted& wanted) {
  if (sheets.size() == 1) return std::move(sheets.front());
  std::vector<std::string> names(sheets.size());
  std::ranges::transform(sheets, names.begin(), &Sheet::name);
  std::vector<std::size_t> promises(sheets.size());
  std::ranges::transform(sheets, promises.begin(), [&](const Sheet& sheet) { return promise_of(sheet, wanted); });
  const auto best = std::ranges::max_element(promises);
  Sheet& likeliest = sheets[best - promises.begin()];
  if (std::ranges::count(promises, *best) == 1) return std::move(likeliest);
  workbook.fail(0,
                fmt::format("the workbook has the sheets {}; choose one by adding `with sheet \"{}\"` after its name",
                            quoted_list(names), excerpt(likeliest.name)));
}

}  // namespace

bool is_workbook(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

Sheet read_sheet(const BytesSource& workbook, const std::optional<std::string>& name, char decimal_mark,
                 const Wanted& wanted) {
  const Document document{workbook.name};
  void* module = dlopen(module_path(kModuleName).c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = module != nullptr ? dlsym(module, "hullfit_read_sheet") : nullptr;
  if (entry == nullptr) {
    document.fail(0,
                  "workbooks are read by a module that could not be loaded (" + terminal_safe(dlerror()) +
                      "); copy it from hullfit's lib/hullfit folder next to this program, or export the sheet as CSV");
  }
  Reply reply;
  const SheetRequest request{workbook.bytes, name ? name->c_str() : nullptr, decimal_mark, &reply, receive};
  reinterpret_cast<decltype(&hullfit_read_sheet)>(entry)(&request);
  if (!reply.error.empty()) document.fail(0, reply.error);
  return choose_sheet(document, std::move(reply.sheets), wanted);
}

}  // namespace hullfit
