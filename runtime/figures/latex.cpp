// The table of results in LaTeX. It needs no package.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "runtime/analysis/warnings.h"
#include "runtime/figures/figures.h"
#include "runtime/report/answer.h"
#include "runtime/report/cost_words.h"
#include "runtime/report/words.h"
#include "runtime/support/text.h"
#include "runtime/support/unicode.h"

namespace hullfit {
namespace {

constexpr std::u32string_view kSuperscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
constexpr std::u32string_view kSubscripts = U"₀₁₂₃₄₅₆₇₈₉₊₋";
constexpr std::string_view kScriptCharacters = "0123456789+-";

// clang-format off
constexpr std::pair<char32_t, const char*> kMathSymbols[] = {
    {U'α', "\\alpha"}, {U'β', "\\beta"}, {U'γ', "\\gamma"}, {U'δ', "\\delta"}, {U'ε', "\\varepsilon"}, {U'ζ', "\\zeta"},
    {U'η', "\\eta"}, {U'θ', "\\theta"}, {U'ι', "\\iota"}, {U'κ', "\\kappa"}, {U'λ', "\\lambda"}, {U'μ', "\\mu"},
    {U'ν', "\\nu"}, {U'ξ', "\\xi"}, {U'ο', "o"}, {U'π', "\\pi"}, {U'ρ', "\\rho"}, {U'σ', "\\sigma"}, {U'τ', "\\tau"},
    {U'υ', "\\upsilon"}, {U'φ', "\\varphi"}, {U'χ', "\\chi"}, {U'ψ', "\\psi"}, {U'ω', "\\omega"}, {U'ϕ', "\\phi"},
    {U'ϵ', "\\epsilon"}, {U'ϑ', "\\vartheta"}, {U'Γ', "\\Gamma"}, {U'Δ', "\\Delta"}, {U'Θ', "\\Theta"},
    {U'Λ', "\\Lambda"}, {U'Ξ', "\\Xi"}, {U'Π', "\\Pi"}, {U'Σ', "\\Sigma"}, {U'Υ', "\\Upsilon"}, {U'Φ', "\\Phi"},
    {U'Ψ', "\\Psi"}, {U'Ω', "\\Omega"}, {U'\u2126', "\\Omega"}, {U'\u00b5', "\\mu"}, {U'ħ', "\\hbar"}, {U'ℏ', "\\hbar"},
    {U'ℓ', "\\ell"}, {U'×', "\\times"}, {U'·', "\\cdot"}, {U'⋅', "\\cdot"}, {U'±', "\\pm"}, {U'−', "-"},
    {U'°', "^\\circ"}, {U'√', "\\surd"}, {U'⊙', "\\odot"}, {U'☉', "\\odot"}, {U'<', "<"}, {U'>', ">"}, {U'|', "|"},
    {U'\\', "\\backslash"}, {U'~', "\\sim"}, {U'^', "\\hat{\\ }"}, {U'*', "*"}, {U'[', "["},
};
// clang-format on

/// Removes a leading run of raised or lowered digits, and returns it in plain characters.
std::string take_script(std::string_view& text, std::u32string_view alphabet) {
  std::string script;
  for (std::string_view rest = text; !rest.empty(); text = rest) {
    const std::size_t position = alphabet.find(take_character(rest));
    if (position == std::u32string_view::npos) break;
    script += kScriptCharacters[position];
  }
  return script;
}

/// Removes a leading "^2" or "^-1", and returns the exponent.
std::string take_exponent(std::string_view& text) {
  const std::size_t digits = text.starts_with("^-") ? 2 : 1;
  const std::size_t end = std::min(text.find_first_not_of("0123456789", digits), text.size());
  if (!text.starts_with('^') || end <= digits) return take_script(text, kSuperscripts);
  std::string exponent(text.substr(1, end - 1));
  text.remove_prefix(end);
  return exponent;
}

std::string take_symbol(std::string_view& text) {
  if (const std::string exponent = take_exponent(text); !exponent.empty()) return "$^{" + exponent + "}$";
  if (const std::string index = take_script(text, kSubscripts); !index.empty()) return "$_{" + index + "}$";
  const std::string_view start = text;
  const char32_t character = take_character(text);
  const auto* known = std::ranges::find(kMathSymbols, character, &std::pair<char32_t, const char*>::first);
  if (known != std::end(kMathSymbols)) return fmt::format("${}$", known->second);
  return (std::u32string_view(U"#$%&_{}").find(character) == std::u32string_view::npos ? "" : "\\") +
         std::string(start.substr(0, start.size() - text.size()));
}

/// Anyone's text, so that it prints as itself.
std::string text_in_latex(std::string_view given) {
  const std::string safe = terminal_safe(given);
  std::string latex;
  for (std::string_view rest = safe; !rest.empty();) latex += take_symbol(rest);
  return latex;
}

/// A single letter is a symbol; anything longer is a word.
std::string name_in_latex(const std::string& name) {
  return name.size() == 1 && std::isalpha(static_cast<unsigned char>(name[0])) != 0 ? "$" + name + "$"
                                                                                    : text_in_latex(name);
}

/// A formatted number or pair of limits, or a word that stands in for one.
std::string numbers_in_latex(std::string_view text) {
  if (text.find_first_of("0123456789") == std::string_view::npos && !text.ends_with("inf]")) return text_in_latex(text);
  std::string latex = "$";
  while (!text.empty()) {
    std::size_t length = 1;
    if (text.starts_with("inf")) {
      latex += "\\infty";
      length = 3;
    } else if (text.starts_with('e')) {
      length = std::min(text.find_first_not_of("+-0123456789", 1), text.size());
      latex += fmt::format("\\times 10^{{{}}}", std::stoi(std::string(text.substr(1, length - 1))));
    } else {
      latex += text.starts_with(' ') ? std::string_view("\\ ") : text.substr(0, 1);
    }
    text.remove_prefix(length);
  }
  return latex + "$";
}

std::string across_the_table(std::string_view text, std::string_view column = "l") {
  return fmt::format("\\multicolumn{{4}}{{{}}}{{{}}} \\\\\n", column, text_in_latex(text));
}

std::string comments_on(const Result& result) {
  std::string comments;
  const auto add = [&](const std::string& text) { comments += "% " + terminal_safe(text) + "\n"; };
  add(fmt::format("hullfit {}: {}", result.provenance.version, result.provenance.model.path));
  for (const std::string& condition : describe_conditions(result)) add(condition);
  for (const Warning& warning : result.warnings) add(warning.code + ": " + warning.message);
  return comments;
}

}  // namespace

std::string render_latex(const Result& result) {
  // Under a cost, limits that were reached are what other fitters give, and loose ones may be all of the range.
  const bool gives_reached = result.minimum && !result.clusters.empty() && result.clusters[0].region->confirmed &&
                             !has_tight_limits(result, *result.clusters[0].region);
  const std::string limits = text_in_latex(heading_of_limits(result)) + (gives_reached ? " (not proved)" : "");
  std::string latex = comments_on(result) + "\\begin{tabular}{llll}\n\\hline\n";
  latex += fmt::format("quantity & {} & {} & unit \\\\\n\\hline\n", heading_of_values(result), limits);
  if (result.empty) latex += across_the_table("There is no solution in the ranges searched.") + "\\hline\n";
  for (std::size_t index = 0; index < std::min(first_open_region(result), kClustersInTable); ++index) {
    if (const std::string heading = heading_of_cluster(result, index); !heading.empty())
      latex += across_the_table(heading);
    for (const AnswerLine& line : answer_of(result, result.clusters[index])) {
      latex += fmt::format("{} & {} & {} & {} \\\\\n", name_in_latex(line.name), numbers_in_latex(line.value),
                           numbers_in_latex(gives_reached && !line.reached.empty() ? line.reached : line.limits),
                           text_in_latex(line.unit));
    }
    latex += "\\hline\n";
  }
  if (result.minimum && !result.clusters.empty() && result.clusters[0].region->confirmed)
    latex += across_the_table(describe_goodness(result));
  for (const std::string& caveat : caveats_of(result)) {
    if (!gives_reached || !caveat.starts_with("Stopped")) latex += across_the_table(caveat);
  }
  if (const std::string open = describe_open_regions(result); !open.empty())
    latex += across_the_table(open, "p{0.8\\linewidth}");
  return latex + "\\end{tabular}\n";
}

}  // namespace hullfit
