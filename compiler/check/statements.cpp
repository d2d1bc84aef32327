#include "compiler/check/statements.h"

#include <fmt/format.h>

#include <map>
#include <utility>

#include "compiler/check/costs.h"
#include "compiler/check/data_blocks.h"
#include "compiler/check/settings.h"
#include "runtime/statistics/rule.h"
#include "runtime/support/text.h"

namespace hullfit {
namespace {

using Kind = ast::Definition::Kind;

class StatementLowering {
 public:
  explicit StatementLowering(Lowering& lowering)
      : lowering_(lowering),
        builder_(lowering.builder()),
        model_(builder_.model()),
        scope_(lowering.top_level()),
        syntax_(scope_.module->syntax) {}

  void run() {
    // Parameters and measured constants get their leaves first, so that any formula can mention them.
    for (const ast::Definition& definition : syntax_.definitions) declare_parameter(definition);
    for (const ast::Definition& definition : syntax_.definitions) define(definition);
    for (const ast::Data& data : syntax_.data) add_data(data);
    for (const ast::Fit& fit : syntax_.fits) add_fit(fit);
    for (const ast::Expression& requirement : syntax_.requirements) {
      const NodeId condition = lowering_.condition(requirement, scope_);
      model_.requirements.push_back({condition, condition, place(requirement.where)});
    }
    if (builder_.diagnostics().has_errors()) return;
    check_whole();
    reconcile_fits(syntax_.fits, builder_);
    set_measured_ranges();
  }

 private:
  struct BoundData {
    int index;
    BoundNames names;
  };

  Place place(const Location& where) { return builder_.diagnostics().place(where); }

  /// Null for the second declaration of a name.
  Symbol* symbol_of(const ast::Definition& definition) {
    Symbol& symbol = scope_.module->symbols.at(definition.name.text);
    const bool is_overridden = symbol.home != scope_.module && definition.kind == Kind::Const;
    return symbol.definition == &definition || is_overridden ? &symbol : nullptr;
  }

  void declare_parameter(const ast::Definition& definition) {
    Symbol* symbol = symbol_of(definition);
    if (symbol == nullptr || !(symbol->is(Kind::Param) || symbol->definition->sd)) return;
    symbol->node = builder_.add_parameter(definition.name.text, definition);
    if (symbol->is(Kind::Param)) symbol->state = Symbol::State::Ready;
  }

  void define(const ast::Definition& definition) {
    Symbol* symbol = symbol_of(definition);
    if (symbol == nullptr) return;
    lowering_.prepare(*symbol);
    if (definition.kind == Kind::Param) set_range(definition, model_.parameters[model_.graph[symbol->node].index]);
    if (definition.kind == Kind::Derive) {
      model_.derived.push_back({definition.name.text, symbol->node, symbol->node, definition.unit.value_or(""),
                                place(definition.name.where)});
    }
  }

  void set_range(const ast::Definition& definition, Parameter& parameter) {
    const ast::Range& range = *definition.range;
    const Bounds written{lowering_.number(range.lo, scope_), lowering_.number(range.hi, scope_)};
    const Bounds bounds =
        builder_.checked_range(written, range.where, "the range of " + in_quotes(parameter.name)).value_or(written);
    parameter.lo = bounds.lo;
    parameter.hi = bounds.hi;
    if (!definition.resolution) return;
    parameter.resolution = lowering_.number(*definition.resolution, scope_);
    const Location& where = definition.resolution->where;
    if (builder_.check_constant(parameter.resolution, where, "the resolution") &&
        builder_.facts().value(parameter.resolution).lo <= 0) {
      builder_.refuse(where, "the resolution must be positive; leave it out to have it chosen for you");
    }
  }

  void set_measured_ranges() {
    Graph& graph = model_.graph;
    for (Parameter& parameter : model_.parameters) {
      if (!parameter.is_measured()) continue;
      const NodeId reach = graph.make(Op::Mul, graph.number(reach_of_measured_constants(model_)), parameter.sd);
      parameter.lo = graph.make(Op::Sub, parameter.measured, reach);
      parameter.hi = graph.make(Op::Add, parameter.measured, reach);
    }
  }

  void add_data(const ast::Data& data) {
    const int index = static_cast<int>(model_.data.size());
    if (!data_.try_emplace(data.name.text, BoundData{index, lower_data_block(data, lowering_)}).second) {
      builder_.refuse(data.name.where,
                      "there is already a data block named " + in_quotes(data.name.text) + "; rename one");
    }
  }

  void report_unknown_data(const ast::Word& name) {
    if (syntax_.unparsed_words.contains(name.text)) return;
    std::vector<std::string> names;
    names.reserve(model_.data.size());
    for (const DataBlock& block : model_.data) names.push_back(block.name);
    std::string advice = did_you_mean(name.text, names);
    if (advice.empty() && names.size() == 1) advice = "; the model's data is named " + in_quotes(names.front());
    if (advice.empty()) advice = fmt::format("; declare it: data {} from \"file.csv\" {{ ... }}", excerpt(name.text));
    builder_.refuse(name.where, "unknown data " + in_quotes(name.text) + advice);
  }

  void add_fit(const ast::Fit& written) {
    const std::size_t errors_before = builder_.diagnostics().error_count();
    Fit fit{.options = lower_fit_options(written.settings, lowering_), .place = place(written.where)};
    const auto data = data_.find(written.data.text);
    if (data == data_.end()) return report_unknown_data(written.data);
    fit.data = data->second.index;
    Scope scope = scope_;
    scope.bound = &data->second.names;
    for (const auto& [left, right] : written.equations) {
      fit.written.push_back(
          {lowering_.number(left, scope), right ? lowering_.number(*right, scope) : model_.graph.number(0)});
    }
    // A misspelt option or name would only lead to further complaints.
    if (builder_.diagnostics().error_count() == errors_before) suit_to_method(fit, written, builder_);
    if (builder_.diagnostics().error_count() == errors_before) check_meaningful(fit, written);
    fit.rewritten = fit.written;
    model_.fits.push_back(std::move(fit));
  }

  void check_meaningful(const Fit& fit, const ast::Fit& written) {
    unsigned uses = kUsesNothing;
    for (const auto& [left, right] : fit.written) {
      if (left == kNoNode || right == kNoNode) return;
      uses |= builder_.facts().uses(left) | builder_.facts().uses(right);
    }
    if ((uses & kUsesParameter) == 0) {
      builder_.refuse(written.where,
                      "this fit uses no parameter, so there is nothing to find; declare each unknown with "
                      "'param' and use it in the equation");
    } else if ((uses & kUsesMeasurement) == 0) {
      builder_.refuse(written.where, fmt::format("this fit uses no name bound in the data {}; use one, or state the "
                                                 "equation with 'require'",
                                                 in_quotes(written.data.text)));
    }
  }

  void check_whole() {
    if (model_.parameters.empty()) {
      builder_.refuse({},
                      "the model has no parameters; declare each unknown with its range, as in 'param a in [0, 10]'");
    } else if (model_.fits.empty() && !syntax_.data.empty() && model_.requirements.empty()) {
      const ast::Word& data = syntax_.data.front().name;
      builder_.refuse(
          data.where,
          fmt::format("nothing is fitted to this data; add a line such as 'fit {}: y = a*x + b'", excerpt(data.text)));
    } else if (model_.fits.empty() && model_.requirements.empty() && model_.derived.empty()) {
      builder_.refuse(syntax_.definitions.back().name.where,
                      "the model has nothing to solve; add a 'fit' to data, or a 'require'");
    }
  }

  Lowering& lowering_;
  Builder& builder_;
  Description& model_;
  Scope scope_;
  const ast::File& syntax_;
  std::map<std::string, BoundData> data_;
};

}  // namespace

void lower_statements(Lowering& lowering) { StatementLowering(lowering).run(); }

}  // namespace hullfit
