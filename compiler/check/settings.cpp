#include "compiler/check/settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "runtime/model/method.h"
#include "runtime/statistics/probability.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

/// An option's name, and its values as a message would list them.
struct Form {
  std::string_view name;
  std::string_view values;
};

constexpr Form kFitForms[] = {
    {"method", "hits, least_squares, poisson or likelihood"},
    {"quorum", "majority, all, best, a number of rows such as 17, or a share up to 100%"},
    {"extension", "auto, paper, or a positive number such as 2"},
    {"noise", "unknown or normal"},
    {"outliers", "a number of rows such as 3, or a share below 100%"},
    {"confidence", "a level above 0% and below 100%, such as 95%"},
    {"scale", "only the word unknown"},
    {"clip", "a positive number of standard deviations, such as 3.5"},
    {"covariance", R"(a file's name in quotes, such as "covariance.csv")"},
    {"limits", "only the word joint"},
};

constexpr Form kTableForms[] = {
    {"table", "the table's number in the file, counting from 1"},
    {"skip", "a number of lines, such as 3"},
    {"separator", R"(one character in quotes, such as ";", or "tab" or "space")"},
    {"decimal", R"("." or ",")"},
    {"encoding", R"(a name in quotes, such as "cp1251")"},
    {"sheet", R"(a name in quotes, such as "Run 2")"},
    {"dates", R"(the order of day, month and year: "dmy", "mdy" or "ymd")"},
};

template <class Value>
using Words = std::initializer_list<std::pair<std::string_view, Value>>;

/// Reads the value of one option that is present.
class Option {
 public:
  Option(const ast::Setting& setting, const Form& form, Lowering& lowering)
      : setting_(setting), form_(form), lowering_(lowering) {}

  const Location& where() const { return setting_.name.where; }

  std::nullopt_t refuse(const std::string& suggestion = "") const {
    lowering_.builder().refuse(setting_.value ? setting_.value->where : where(),
                               fmt::format("'{}' takes {}{}", form_.name, form_.values, suggestion));
    return std::nullopt;
  }

  /// The meaning of the value if it is one of these words, and else `other`, which may be a formula.
  template <class Value>
  std::optional<Value> word(Words<Value> words, std::optional<Value> other = {}) const {
    std::vector<std::string> names;
    for (const auto& [name, meaning] : words) {
      if (value().is_word(name)) return meaning;
      names.emplace_back(name);
    }
    const ast::Term& root = value().root();
    const bool is_unknown_word =
        root.kind == ast::Term::Kind::Name && lowering_.top_level().module->find(root.text, false).empty();
    if (other && !is_unknown_word && root.kind != ast::Term::Kind::Text) return other;
    return refuse(did_you_mean(root.text, names));
  }

  std::optional<std::string> text() const {
    if (value().root().kind != ast::Term::Kind::Text || value().root().text.empty()) return refuse();
    return value().root().text;
  }

  std::optional<int> integer(int least) const {
    const std::optional<Amount> given = amount();
    return given ? whole(*given, least) : std::nullopt;
  }

  /// A count of rows from `least` up, or a share of them. A quorum may be all rows but not none; outliers, the reverse.
  std::optional<RowCount> rows(int least) const {
    const std::optional<Amount> given = amount();
    if (!given) return {};
    if (!given->is_percent) {
      const std::optional<int> count = whole(*given, least);
      return count ? std::optional(RowCount{static_cast<double>(*count)}) : std::nullopt;
    }
    const double percent = facts().nearest(given->node);
    if (least > 0 ? percent <= 0 || percent > 100 : percent < 0 || percent >= 100) return refuse();
    return RowCount{percent, true};
  }

  std::optional<Interval> positive_number() const {
    const std::optional<Amount> given = amount();
    if (!given) return {};
    if (given->is_percent || facts().value(given->node).lo <= 0) return refuse();
    return bounds(facts().value(given->node));
  }

  std::optional<double> probability() const {
    const std::optional<Amount> given = amount();
    if (!given) return {};
    const double level = facts().nearest(given->node, given->is_percent ? 100 : 1);
    if (level <= 0 || level >= 1) return refuse();
    return level;
  }

 private:
  const ast::Expression& value() const { return *setting_.value; }
  Facts& facts() const { return lowering_.builder().facts(); }

  std::optional<Amount> amount() const {
    if (value().root().kind == ast::Term::Kind::Text) return refuse();
    const Amount given = lowering_.amount(value(), lowering_.top_level());
    if (!lowering_.builder().check_constant(given.node, value().where, "the option " + in_quotes(form_.name)))
      return {};
    lowering_.builder().mark_shapes_code(given.node);
    return given;
  }

  std::optional<int> whole(const Amount& given, int least) const {
    const std::optional<WholeNumber> number = facts().whole_number(given.node);
    if (given.is_percent || !number || number->value < least || number->value > std::numeric_limits<int>::max())
      return refuse();
    return static_cast<int>(number->value);
  }

  const ast::Setting& setting_;
  const Form& form_;
  Lowering& lowering_;
};

/// The options by name, without those that are unknown, repeated or lack a value.
class Options {
 public:
  Options(const std::vector<ast::Setting>& settings, std::span<const Form> forms, std::string_view owner,
          Lowering& lowering) {
    std::vector<std::string> names;
    for (const Form& form : forms) names.emplace_back(form.name);
    for (const ast::Setting& setting : settings) {
      const auto& [name, where] = setting.name;
      const auto form = std::ranges::find(forms, name, &Form::name);
      if (form == forms.end()) {
        lowering.builder().refuse(where, fmt::format("{} is not an option of {}; choose from {}{}", in_quotes(name),
                                                     owner, alternatives(names), did_you_mean(name, names)));
      } else if (const Option option(setting, *form, lowering); !setting.value) {
        option.refuse();
      } else if (!options_.try_emplace(form->name, option).second) {
        lowering.builder().refuse(where, in_quotes(name) + " is given twice; keep one");
      }
    }
  }

  const Option* operator[](std::string_view name) const {
    const auto found = options_.find(name);
    return found != options_.end() ? &found->second : nullptr;
  }

 private:
  std::map<std::string_view, Option> options_;
};

using Quorum = FitOptions::Quorum;
using Extension = FitOptions::Extension;
using Noise = FitOptions::Noise;

void check_confidence(const FitOptions& options, const Location& where, Builder& builder) {
  const bool is_extension_fixed = options.extension == Extension::Number || options.extension == Extension::Paper;
  if (options.quorum == Quorum::Best) {
    builder.refuse(where,
                   "'quorum best' is chosen from the data, so it can promise no 'confidence'; remove one of the two");
  } else if (options.quorum != Quorum::Unset && is_extension_fixed) {
    builder.refuse(where,
                   "'confidence' chooses the quorum or the extension, but both are given; remove one of the three");
  }
}

void read_hit_options(const Options& options, FitOptions& result) {
  if (const Option* option = options["quorum"]) {
    result.quorum = option
                        ->word<Quorum>({{"majority", Quorum::Majority}, {"all", Quorum::All}, {"best", Quorum::Best}},
                                       Quorum::Count)
                        .value_or(Quorum::Unset);
    if (result.quorum == Quorum::Count) result.quorum_count = option->rows(1).value_or(RowCount{});
  }
  if (const Option* option = options["extension"]) {
    result.extension =
        option->word<Extension>({{"auto", Extension::Auto}, {"paper", Extension::Paper}}, Extension::Number)
            .value_or(Extension::Unset);
    if (result.extension == Extension::Number) result.extension_number = option->positive_number().value_or(Interval{});
  }
  if (const Option* option = options["noise"]) {
    result.noise =
        option->word<Noise>({{"unknown", Noise::Unknown}, {"normal", Noise::Normal}}).value_or(Noise::Unknown);
  }
  if (const Option* option = options["outliers"]) result.outliers = option->rows(0).value_or(RowCount{});
}

void read_cost_options(const Options& options, FitOptions& result, Builder& builder) {
  if (const Option* option = options["limits"])
    result.has_joint_limits = option->word<bool>({{"joint", true}}).has_value();
  if (const Option* option = options["scale"])
    result.is_scale_unknown = option->word<bool>({{"unknown", true}}).has_value();
  if (const Option* option = options["clip"]) {
    if (const std::optional<Interval> level = option->positive_number())
      result.clip = round_to_digits(level->mid(), 15);
  }
  const Option* covariance = options["covariance"];
  if (covariance == nullptr) return;
  result.covariance = covariance->text();
  if (result.clip) {
    builder.refuse(
        covariance->where(),
        "correlated rows have no cost of their own to 'clip'; remove it, and leave out bad rows with 'where'");
  } else if (result.is_scale_unknown) {
    builder.refuse(covariance->where(), "a 'covariance' gives the errors their scale; remove 'scale unknown'");
  }
}

/// Whether every option belongs to the method.
bool check_options_suit(const Options& options, Method method, Builder& builder) {
  bool all_suit = true;
  const auto refuse = [&](std::string_view name, std::string_view belongs_to, std::string_view advice) {
    const Option* option = options[name];
    if (option == nullptr) return;
    builder.refuse(option->where(), fmt::format("'{}' is an option of {}, not of 'method {}'; {}", name, belongs_to,
                                                name_of(method), advice));
    all_suit = false;
  };
  const bool counts_hits = method == Method::Hits;
  if (method != Method::LeastSquares) {
    for (const std::string_view name : {"scale", "clip", "covariance"})
      refuse(name, "least squares", counts_hits ? "add 'method least_squares'" : "remove it");
  }
  if (counts_hits) {
    refuse("limits", "fits that minimise a cost", "the limits of counted hits are always joint, so remove it");
    return all_suit;
  }
  for (const std::string_view name : {"quorum", "outliers"})
    refuse(name, "counted hits",
           method == Method::LeastSquares ? "to allow for bad rows, write 'clip 3.5'" : "remove it");
  refuse("extension", "counted hits", "to widen the limits, raise the 'confidence'");
  refuse("noise", "counted hits", "the method says what the noise is, so remove it");
  return all_suit;
}

}  // namespace

FitOptions lower_fit_options(const std::vector<ast::Setting>& settings, Lowering& lowering) {
  const Options options(settings, kFitForms, "a fit", lowering);
  FitOptions result;
  if (const Option* option = options["method"]) {
    const auto named = [](Method method) { return std::pair(name_of(method), method); };
    const std::optional<Method> method = option->word<Method>(
        {named(Method::Hits), named(Method::LeastSquares), named(Method::Poisson), named(Method::Likelihood)});
    if (!method) return result;
    result.method = *method;
  }
  if (!check_options_suit(options, result.method, lowering.builder())) return result;
  read_hit_options(options, result);
  read_cost_options(options, result, lowering.builder());
  if (const Option* option = options["confidence"]) {
    result.confidence = option->probability();
    check_confidence(result, option->where(), lowering.builder());
  }
  return result;
}

TableOptions lower_table_options(const std::vector<ast::Setting>& settings, Lowering& lowering) {
  const Options options(settings, kTableForms, "a table", lowering);
  TableOptions result;
  if (const Option* option = options["table"]) result.table = option->integer(1);
  if (const Option* option = options["skip"]) result.skip = option->integer(0);
  if (const Option* option = options["encoding"]) result.encoding = option->text();
  if (const Option* option = options["sheet"]) result.sheet = option->text();
  if (const Option* option = options["separator"]) result.separator = option->text();
  if (const Option* option = options["decimal"]) {
    result.decimal = option->text();
    if (result.decimal && result.decimal != "." && result.decimal != ",") option->refuse();
  }
  if (const Option* option = options["dates"]) {
    result.dates = option->text();
    if (result.dates && result.dates != "dmy" && result.dates != "mdy" && result.dates != "ymd") option->refuse();
  }
  return result;
}

}  // namespace hullfit
