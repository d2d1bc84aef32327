#include "compiler/link/glue.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "compiler/codegen/codegen.h"
#include "compiler/ir/print.h"
#include "runtime/analysis/provenance.h"
#include "runtime/model/test_plan.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLongestFormula = 300;

using Lines = std::vector<std::string>;

std::string section(const char* title, const Lines& lines) {
  std::string text = lines.empty() ? "" : fmt::format("\n{}:\n", title);
  for (const std::string& line : lines) text += fmt::format("  {}\n", terminal_safe(line));
  return text;
}

std::string formula_text(const Description& model, NodeId formula) {
  return excerpt(print_formula(model, formula), kLongestFormula);
}

std::string unit_text(const std::string& unit) { return unit.empty() ? "" : " " + unit; }

Lines statement_lines(const Description& model) {
  Lines lines;
  for (const Parameter& parameter : model.parameters) {
    lines.push_back(fmt::format("param {} in [{}, {}]{}", parameter.name, formula_text(model, parameter.lo),
                                formula_text(model, parameter.hi), unit_text(parameter.unit)));
  }
  for (const Fit& fit : model.fits) {
    for (const Equation& equation : fit.written) {
      lines.push_back(fmt::format("fit {}: {}", model.data[fit.data].name,
                                  excerpt(print_equation(model, equation), kLongestFormula)));
    }
  }
  for (const Requirement& requirement : model.requirements) {
    lines.push_back("require " + formula_text(model, requirement.written));
  }
  for (const Derived& derived : model.derived) {
    lines.push_back(
        fmt::format("derive {} = {}{}", derived.name, formula_text(model, derived.written), unit_text(derived.unit)));
  }
  return lines;
}

/// A column is optional if its name is also that of a constant, which then serves.
Lines column_names(const Description& model, int block, bool optional) {
  Lines names;
  for (const Column& column : model.columns) {
    const bool has_default = column.otherwise != kNoNode;
    if (column.data != block || has_default != optional || column.is_row_number) continue;
    if (has_default && model.graph[column.otherwise].op == Op::Variable) continue;
    const std::string name = column.position > 0 ? fmt::format("${}", column.position) : "'" + column.name + "'";
    if (std::ranges::count(names, name) == 0) names.push_back(name);
  }
  return names;
}

Lines data_lines(const Description& model) {
  Lines lines;
  for (int index = 0; index < std::ssize(model.data); ++index) {
    const DataBlock& block = model.data[index];
    lines.push_back(fmt::format("{}: by default {}", block.name,
                                block.inline_table ? "a built-in table" : "'" + declared_path(block) + "'"));
    for (const bool optional : {false, true}) {
      const Lines names = column_names(model, index, optional);
      if (names.empty()) continue;
      lines.push_back(fmt::format("  {}: {}",
                                  optional ? "columns that replace a constant, if present" : "columns needed",
                                  fmt::join(names, ", ")));
    }
  }
  return lines;
}

Lines constant_lines(const Description& model) {
  Lines lines;
  for (const Constant& constant : model.constants) {
    lines.push_back(fmt::format("{} = {}{}", constant.name, formula_text(model, constant.value),
                                is_settable(model, constant) ? "" : "  (built into the code; cannot be set)"));
  }
  return lines;
}

std::string summary_of(const Description& model) {
  return fmt::format("Finds every solution of the model {}.\n", terminal_safe(model.sources.front().path)) +
         section("Model", statement_lines(model)) + section("Data, for --data NAME=FILE", data_lines(model)) +
         section("Constants, for --set NAME=VALUE", constant_lines(model));
}

std::string string_literal(std::string_view bytes) {
  std::string literal = "\"";
  for (const char byte : bytes) fmt::format_to(std::back_inserter(literal), "\\{:o}", static_cast<unsigned char>(byte));
  return literal + '"';
}

}  // namespace

SolverImage image_of(const Description& model, const CompileOptions& options) {
  SolverImage image{model, fs::absolute(model.sources.front().path).lexically_normal().parent_path(), options.rewrite,
                    options.check.overrides};
  rename_sources(image.description, [&](const std::string& path) { return path_from_model(model, path); });
  image.summary = summary_of(image.description);
  return image;
}

std::string glue_source(const SolverImage& image) {
  std::string declarations;
  std::string table;
  for (const VectorWidth width : kSolverWidths) {
    for (std::size_t test = 0; test < test_count(image.description); ++test) {
      for (const KernelKind kind : {KernelKind::Natural, KernelKind::Linear}) {
        declarations += fmt::format("void {}(void*);\n", kernel_name(test, kind, width));
        table += kernel_name(test, kind, width) + ", ";
      }
    }
  }
  return fmt::format(
      "extern \"C\" {{\n{}"
      "extern void (*const hullfit_kernels[])(void*) = {{{}nullptr}};\n"
      "extern const char hullfit_image[] = {};\n"
      "extern const unsigned long hullfit_image_size = sizeof hullfit_image - 1;\n}}\n",
      declarations, table, string_literal(encode_image(image)));
}

}  // namespace hullfit
