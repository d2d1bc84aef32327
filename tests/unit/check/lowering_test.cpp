#include <fmt/format.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <string>
#include <utility>

#include "runtime/model/constants.h"
#include "tests/unit/check/helpers.h"

namespace hullfit {
namespace {

using testing::HasSubstr;

/// A formula with every operation as a call. A column is shown as `$name?otherwise`.
std::string show(const Description& model, NodeId id) {
  if (id == kNoNode) return "none";
  const Node& node = model.graph[id];
  switch (node.op) {
    case Op::Number: return model.graph.literal(id).text;
    case Op::Constant: return model.constants[node.index].name;
    case Op::Parameter: return model.parameters[node.index].name;
    case Op::Variable: return model.variables[node.index].name;
    case Op::PowInt: return fmt::format("{}^{}", show(model, node.operands[0]), node.index);
    case Op::Column: {
      const Column& column = model.columns[node.index];
      return fmt::format("${}{}{}", column.position > 0 ? std::to_string(column.position) : column.name,
                         column.equals_text ? ":" + *column.equals_text : "",
                         column.otherwise != kNoNode ? "?" + show(model, column.otherwise) : "");
    }
    default: break;
  }
  std::string operands;
  for (const NodeId operand : node.arguments()) operands += (operands.empty() ? "" : ",") + show(model, operand);
  return fmt::format("{}({})", name_of(node.op), operands);
}

constexpr const char* kParameters = "param a in [-1, 1]\nparam b in [0, 2]\n";

Description with_parameters(const std::string& text, const CheckOptions& options = {}) {
  return check_text(kParameters + text, options);
}

std::string derived(const std::string& formula, const std::string& declarations = "") {
  const Description model = with_parameters(declarations + "\nderive q = " + formula);
  return show(model, model.derived.back().written);
}

Description with_data(const std::string& bindings, const std::string& rest = "") {
  return with_parameters("data d from \"t.csv\" {\n" + bindings + "\n}\nfit d: y = a " + rest);
}

TEST(Lowering, FollowsPrecedenceAndSimplifiesNothing) {
  const std::pair<const char*, const char*> cases[] = {
      {"a - b - 1", "sub(sub(a,b),1)"},
      {"a/b*2 + 0", "add(mul(div(a,b),2),0)"},
      {"-a^2", "neg(a^2)"},
      {"b^b^a", "pow(b,pow(b,a))"},
      {"b**-a*2", "mul(pow(b,neg(a)),2)"},
      {"+a - -b", "sub(a,neg(b))"},
      {"a − b×2e−1", "sub(a,mul(b,2e-1))"},
      {"e^a + ln(π)", "add(exp(a),log(pi))"},
      {"min(a, b, 1)", "min(min(a,b),1)"},
      {"1 + if a > b then a else b + 2", "add(1,if(less(b,a),a,add(b,2)))"},
      {"if not a = 0 or 0 < b <= 1 then 1 else 0", "if(or(not(equal(a,0)),and(less(0,b),less_equal(b,1))),1,0)"},
  };
  for (const auto& [formula, expected] : cases) EXPECT_EQ(derived(formula), expected) << formula;
}

TEST(Lowering, DecidesIntegerExponentsExactly) {
  const std::pair<const char*, const char*> cases[] = {
      {"a^2.0", "a^2"},
      {"a^0", "a^0"},
      {"a^-2", "a^-2"},
      {"a^(6/3)", "a^2"},
      {"a^(0.1*20)", "a^2"},
      {"a^(1/3*3)", "a^1"},
      {"a^sqrt(0.04e2)", "a^2"},
      {"a^2^2", "a^4"},
      {"pow(a, 3)", "a^3"},
      {"a^n", "a^3"},
      {"f(a, n - 1)", "a^2"},
      {"f(a, b)", "pow(a,b)"},
      {"a^(if 0.3 = 0.1*3 then 2 else 0.5)", "a^2"},
      {"a^2.00000000000000000001", "pow(a,2.00000000000000000001)"},
      {"a^pi", "pow(a,pi)"},
      {"10^(pi/pi)", "pow(10,div(pi,pi))"},
      {"a^1e10", "pow(abs(a),10000000000)"},
      {"a^10000000001", "mul(a,pow(abs(a),sub(10000000001,1)))"},
  };
  for (const auto& [formula, expected] : cases) {
    EXPECT_EQ(derived(formula, "const n = 0.3*10\nfn f(x, k) = x^k"), expected) << formula;
  }
}

TEST(Lowering, MarksTheConstantsBuiltIntoTheCode) {
  const Description model = with_data(
      "y = y", "^n + b^g*free with quorum q\nconst n = 2*m\nconst m = 1\nconst g = 1.4\nconst q = 3\nconst free = m");
  std::map<std::string, bool> marked;
  for (const Constant& constant : model.constants) marked[constant.name] = constant.shapes_code;
  EXPECT_EQ(marked, (std::map<std::string, bool>{{"n", true}, {"m", true}, {"g", true}, {"q", true}, {"free", false}}));
  EXPECT_EQ(model.constants[0].name, "m");
}

TEST(Lowering, GivesEachInlinedIntervalItsOwnVariable) {
  EXPECT_EQ(with_parameters("fn f(x) = x*[1, 2]\nrequire f(a) < f(a)").variables.size(), 2);
  EXPECT_EQ(with_parameters("let k = a*[1, 2]\nrequire k < k").variables.size(), 1);
  EXPECT_EQ(derived("twice", "const c in [1, 2]\nconst twice = 2*c"), "mul(2,c)");
}

TEST(Lowering, LetsDeclarationsShadowAndComeInAnyOrder) {
  EXPECT_EQ(derived("e^a*k", "let k = pi*r\nderive r = b\nconst pi = 3\nparam e in [1, 2]"), "mul(pow(e,a),mul(pi,b))");
  EXPECT_EQ(derived("gaussian(b)", "import peaks\nfn gaussian(a) = -a"), "neg(b)");
  EXPECT_EQ(derived("max(max, unit*data)", "const max = 1\nconst unit = 2\nconst data = 3"), "max(max,mul(unit,data))");
}

TEST(Lowering, KeepsParametersInOrder) {
  const Description model =
      check_text("param τ in [0.1, 0.10] unit \"s\" resolution 1e-3\nparam a in [0, τ0]\nconst τ0 = 0\nrequire a < τ");
  ASSERT_EQ(model.parameters.size(), 2);
  EXPECT_TRUE(model.parameters[0].is_fixed());
  EXPECT_EQ(model.parameters[0].unit, "s");
  EXPECT_EQ(show(model, model.parameters[0].resolution), "1e-3");
  EXPECT_FALSE(model.parameters[1].is_fixed());
  EXPECT_EQ(model.parameters[1].place.text(), "m.fit:2:7");
  EXPECT_EQ(model.requirements[0].rewritten, model.requirements[0].written);
}

TEST(Lowering, ReadsEveryBindingForm) {
  const std::pair<const char*, const char*> cases[] = {
      {"y = `a b`*c", "0 mul($a b,$c?c) none none"},
      {"y = $2 ± a", "1 $2 $a $a"},
      {"y = v +- given", "1 $v none none given"},
      {"y = v within given", "2 $v none none given"},
      {"y = v +- 2%", "1 $v mul(abs($v),div(2,100)) mul(abs($v),div(2,100))"},
      {"y = v within (-1, 3%)", "2 $v neg(1) mul(abs($v),div(3,100)) pair"},
      {"y = v +- (s + 1)*2", "1 $v mul(add($s,1),2) mul(add($s,1),2)"},
      {"y in [lo, pi]", "3 none $lo $pi?pi"},
      {"y = v^c", "0 if(equal($c?c,2),$v^2,pow($v,$c?c)) none none"},
  };
  for (const auto& [binding, expected] : cases) {
    const Description model = with_data(binding, "\nconst c = 2");
    const Variable& y = model.variables.at(0);
    EXPECT_EQ(fmt::format("{} {} {} {}{}{}", static_cast<int>(y.kind), show(model, y.value), show(model, y.below),
                          show(model, y.above), y.given ? " given" : "", y.is_pair ? " pair" : ""),
              expected);
  }
}

TEST(Lowering, FiltersSeeBoundNamesAndText) {
  const Description model = with_data("where y > 0\ny = v\nwhere \"on\" = state\nlabel a");
  EXPECT_EQ(show(model, model.data[0].where), "and(less(0,$y?y),equal($state:on,1))");
  EXPECT_EQ(model.columns.size(), 4) << "'state' must not also be read as a number";
  EXPECT_EQ(model.columns[model.data[0].label].name, "a");
}

TEST(Lowering, ReadsTablesAndTheirOptions) {
  const Description model = with_parameters(
      "data d from \"\"\"\ny # x\n1\n\"\"\"\n with table 2, skip 1 + 2, separator \";\", decimal \",\",\n"
      "encoding \"cp1251\", sheet \"Run 2\"\n{ x = x; y = y }\nfit d {\n\n x = a\n y = b +\n 1\n}\n");
  const DataBlock& data = model.data.at(0);
  EXPECT_EQ(data.inline_table, "y # x\n1\n");
  EXPECT_EQ(data.inline_line, 4);
  EXPECT_EQ(data.options.table, 2);
  EXPECT_EQ(data.options.skip, 3);
  EXPECT_EQ(data.options.separator, ";");
  EXPECT_EQ(data.options.decimal, ",");
  EXPECT_EQ(data.options.encoding, "cp1251");
  EXPECT_EQ(data.options.sheet, "Run 2");
  EXPECT_EQ(show(model, model.fits.at(0).rewritten.at(1).right), "add(b,1)");
}

TEST(Lowering, ReadsFitOptions) {
  const FitOptions first =
      with_data("y = y", "\n# why\n  with quorum 33.3%, confidence 95%, noise normal, outliers 2*2").fits[0].options;
  EXPECT_EQ(first.quorum, FitOptions::Quorum::Count);
  EXPECT_EQ(first.quorum_count.amount, 33.3);
  EXPECT_TRUE(first.quorum_count.is_percent);
  EXPECT_EQ(first.confidence, 0.95);
  EXPECT_EQ(first.noise, FitOptions::Noise::Normal);
  EXPECT_EQ(first.outliers.amount, 4);
  const FitOptions second = with_data("y = y", "with quorum best, extension 3/2").fits[0].options;
  EXPECT_EQ(second.quorum, FitOptions::Quorum::Best);
  EXPECT_EQ(second.extension_number, Interval::point(1.5));
}

TEST(Overrides, ReplaceTheDefinition) {
  const std::string text = "const n = 2\nconst c in [0, 1]\nconst m = n + c\nderive q = a^n";
  const Description model = with_parameters(text, {.overrides = {{"n", "-3"}, {"c", "0.5"}}});
  EXPECT_EQ(show(model, model.derived[0].written), "a^-3");
  EXPECT_EQ(evaluate_constants(model).back(), Interval::point(-2.5));
  EXPECT_THAT(error_in(kParameters + text, {.overrides = {{"N", "1"}}}), HasSubstr("did you mean 'n'?"));
  EXPECT_THAT(error_in(kParameters + text, {.overrides = {{"a", "1"}}}), HasSubstr("it is a 'param'"));
  EXPECT_THAT(error_in(kParameters + text, {.overrides = {{"n", "1,5"}}}), HasSubstr("--set n:1:2: error:"));
  EXPECT_THAT(error_in(kParameters + text, {.overrides = {{"n", "m"}}}), HasSubstr("unknown name 'm'"));
}

TEST(Imports, BringOnlyWhatIsUsedAndKeepTheirOwnScope) {
  const std::map<std::string, std::string> files{
      {"lib/f.fit", "import \"g.fit\"\nconst k = 2\nconst unused = 1\nfn f(x) = k*g(x)"},
      {"lib/g.fit", "fn g(x) = -x"}};
  const Description model =
      with_parameters("import \"lib/f.fit\"\nconst k = 3\nderive q = f(k)",
                      {.read_import = [&](const std::string& path) { return SourceFile{path, files.at(path)}; }});
  EXPECT_EQ(show(model, model.derived[0].written), "mul(lib/f.fit.k,neg(k))");
  EXPECT_EQ(model.constants.size(), 2);
  ASSERT_EQ(model.sources.size(), 3);
  EXPECT_EQ(model.sources[2].path, "lib/g.fit");
}

TEST(Expressions, MakeLetsVariables) {
  const auto [model, root] = check_expression("x^n + [0, 1]", {"x=[-1, 2]", "n=2"});
  EXPECT_EQ(show(model, root), "add(x^2,[0, 1])");
  ASSERT_EQ(model.variables.size(), 3);
  EXPECT_EQ(show(model, model.variables[0].below), "neg(1)");
  EXPECT_EQ(model.variables[1].name, "n");
  EXPECT_THAT(error_of([] { check_expression("x", {"x=[2,1]"}); }), HasSubstr("is empty"));
  EXPECT_THAT(error_of([] { check_expression("x", {"x=1", "x=2"}); }), HasSubstr("already declared"));
  EXPECT_THAT(error_of([] { check_expression("x +"); }), HasSubstr("formula:1:3: error:"));
  EXPECT_THAT(error_of([] { check_expression(" "); }), HasSubstr("empty"));
}

TEST(Syntax, PrintsTheTree) {
  EXPECT_EQ(print_ast({"m.fit", "fit d: y = f(x, [1, 2]) with quorum 5%\nfn f(u) = -u"}),
            "(fn f (arguments u) (neg u))\n(fit d (equation y (call f x (range 1 2))) (quorum (percent 5)))\n");
}

}  // namespace
}  // namespace hullfit
