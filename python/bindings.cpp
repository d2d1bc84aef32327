// The module hullfit._core, whose interface is hullfit/_core.pyi. It only carries values across; what users call is
// written in Python.

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>

#include "compiler/draft/fit.h"
#include "compiler/driver/driver.h"
#include "runtime/analysis/analyse.h"
#include "runtime/analysis/point_formula.h"
#include "runtime/analysis/provenance.h"
#include "runtime/analysis/quantities.h"
#include "runtime/command/option_values.h"
#include "runtime/figures/band.h"
#include "runtime/figures/drawings.h"
#include "runtime/figures/fit_view.h"
#include "runtime/model/equation_shape.h"
#include "runtime/report/json.h"
#include "runtime/report/text.h"
#include "runtime/support/default_arithmetic.h"
#include "runtime/support/output_file.h"

namespace hullfit {
namespace {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Points = std::vector<std::vector<double>>;
using View = std::array<double, 4>;  // the ends of the x axis, then of the y axis
using Texts = std::map<std::string, std::string>;

using Computation = py::call_guard<py::gil_scoped_release, DefaultArithmetic>;
/// For what computes while it handles Python's objects.
using Conversion = py::call_guard<DefaultArithmetic>;

/// What one call of `solve` is asked, and the means to stop it.
struct Request {
  AnalysisOptions options;
  std::atomic<bool> interrupted{false};
};

/// The stride is given because pybind11 before 2.12 misreads it from NumPy 2.
Array array_of(const std::vector<double>& values) { return Array({values.size()}, {sizeof(double)}, values.data()); }

using Columns = std::vector<std::pair<std::string, py::object>>;

ColumnsSource source_of(const Columns& columns) {
  ColumnsSource source;
  for (const auto& [name, cells] : columns) {
    if (py::isinstance<py::list>(cells)) {
      source.columns.push_back({name, cells.cast<std::vector<std::string>>()});
    } else {
      const auto numbers = cells.cast<Array>();
      source.columns.push_back({name, std::vector<double>(numbers.data(), numbers.data() + numbers.size())});
    }
  }
  return source;
}

void set_columns(Request& request, const std::string& block, const Columns& columns) {
  request.options.data[block] = source_of(columns);
}

void set_covariance(Request& request, const std::string& path, const std::string& text) {
  request.options.covariances[path] = BytesSource{path, text};
}

std::vector<std::string> covariance_paths(const CompiledModel& model) {
  std::vector<std::string> paths;
  for (const Fit& fit : model.description.fits) {
    if (fit.options.covariance) paths.push_back(*fit.options.covariance);
  }
  return paths;
}

/// Reads the value as the command line does.
void set_option(Request& request, const std::string& name, const std::string& text) {
  SearchOptions& search = request.options.search;
  if (name == "inner_box") request.options.inner_box = text == "True";
  if (name == "tolerance") search.tolerance = parse_tolerance(text);
  if (name == "effort") search.effort = parse_positive(text);
  if (name == "threads") search.threads = parse_thread_count(text);
  if (name == "time_limit") search.time_limit = parse_seconds(text);
  if (name == "memory_limit") search.memory_limit = parse_size(text);
}

Result solve(const CompiledModel& model, Request& request, const Texts& constants, bool rewritten) {
  AnalysisOptions& options = request.options;
  options.constants = constants;
  options.rewritten = rewritten;
  options.vector_width = model.width;
  options.search.interrupt = &request.interrupted;
  return analyse(model, options);
}

py::list equations(const Result& result) {
  const Description& model = result.model();
  const auto side = [&](NodeId formula) { return py::make_tuple(formula, data_variables_in(model, {&formula, 1})); };
  py::list list;
  for (std::size_t fit = 0; fit < model.fits.size(); ++fit) {
    for (const Equation& equation : model.fits[fit].written) {
      const bool is_density = model.fits[fit].options.method == Method::Likelihood;
      const std::optional<ExplicitForm> form = is_density ? std::nullopt : explicit_form(model, equation);
      const auto [left, right] =
          form && form->formula == equation.left ? Equation{equation.right, equation.left} : equation;
      list.append(py::make_tuple(fit, side(left), side(right), form.has_value()));
    }
  }
  return list;
}

std::vector<std::array<double, 4>> enclose(const Result& result, std::size_t cluster, NodeId formula, Points points) {
  const PredictionPlan plan{{.points = std::move(points)}, formula, data_variables_in(result.model(), {&formula, 1})};
  const std::vector<Prediction> predictions = predict(result, cluster, {&plan, 1}, [] { return false; });
  std::vector<std::array<double, 4>> rows;
  for (const auto& [hull, moments, reached, sampled] : predictions.front().values) {
    rows.push_back({hull.is_empty() ? NAN : hull.lo, hull.is_empty() ? NAN : hull.hi, moments.mean, moments.sd});
  }
  return rows;
}

Array evaluate_at(const Result& result, NodeId formula, const std::vector<double>& parameters,
                  const std::map<int, Array>& variables, py::ssize_t count) {
  if (parameters.size() != result.model().parameters.size())
    throw py::value_error("one value for each parameter is needed");
  PointFormula at_point(result, formula, parameters);
  std::vector<double> values(count);
  for (py::ssize_t point = 0; point < count; ++point) {
    for (const auto& [variable, given] : variables) at_point.set(variable, given.at(point));
    values[point] = at_point.value();
  }
  return array_of(values);
}

Array measurements(const Result& result, std::size_t fit, int variable) {
  const FitView view(result, fit);
  std::vector<double> cells;
  for (std::size_t row = 0; row < view.size(); ++row) {
    const Bar bar = view.bar(variable, row);
    cells.insert(cells.end(), {bar.value, bar.value - bar.stated.lo, bar.stated.hi - bar.value});
  }
  return array_of(cells);
}

Panel panel_of(const View& view) {
  return {
      {0, 0, kFigureWidth, 400}, {.range = padded({view[0], view[1]}, 0)}, {.range = padded({view[2], view[3]}, 0)}};
}

std::vector<std::array<double, 6>> band_of_curve(const Result& result, std::size_t cluster, NodeId formula,
                                                 int variable, const View& view, double share) {
  std::vector<std::array<double, 6>> rows;
  for (const auto& [x, left, right] : curve_band(result, cluster, formula, variable, panel_of(view), share)) {
    if (left.is_empty() || right.is_empty()) {
      rows.push_back({x.lo, x.hi, NAN, NAN, NAN, NAN});
    } else {
      rows.push_back({x.lo, x.hi, left.lo, right.lo, left.hi, right.hi});
    }
  }
  return rows;
}

std::vector<std::vector<bool>> band_in_plane(const Result& result, std::size_t cluster, std::array<NodeId, 2> sides,
                                             std::array<int, 2> variables, const View& view, double share) {
  const Mask mask =
      plane_band(result, cluster, {sides[0], sides[1]}, variables[0], variables[1], panel_of(view), share);
  std::vector<std::vector<bool>> cells(mask.rows());
  for (int row = 0; row < mask.rows(); ++row) {
    for (int column = 0; column < mask.columns(); ++column) cells[row].push_back(mask.has(row, column));
  }
  return cells;
}

auto profile(const Result& result, std::size_t cluster, std::size_t parameter, int count) {
  return cost_profile(*result.solution, cluster, parameter, count);
}

auto contour(const Result& result, std::size_t cluster, std::size_t first, std::size_t second, int count) {
  return cost_contour(*result.solution, cluster, first, second, count);
}

Array samples(const Result& result, std::size_t cluster) {
  std::vector<double> cells;
  for (const Sample& sample : result.solution->clusters.at(cluster).samples) {
    cells.push_back(sample.weight);
    cells.insert(cells.end(), sample.parameters.begin(), sample.parameters.end());
  }
  return array_of(cells);
}

py::tuple boxes(const Result& result) {
  std::vector<double> facts;
  std::vector<double> limits;
  std::vector<double> centres;
  std::vector<double> edges;
  {
    const Computation::type computation;
    for_each_box(*result.solution, [&](const PavingBox& box) {
      facts.insert(facts.end(), {double(box.cluster), double(box.inner), double(box.slanted), box.volume});
      for (const Interval& range : box.limits) limits.insert(limits.end(), {range.lo, range.hi});
      if (!box.slanted) return;
      centres.insert(centres.end(), box.centre.begin(), box.centre.end());
      edges.insert(edges.end(), box.edges.begin(), box.edges.end());
    });
  }
  return py::make_tuple(array_of(facts), array_of(limits), array_of(centres), array_of(edges));
}

std::vector<std::pair<std::string, std::string>> figures(const Result& result) {
  std::vector<std::pair<std::string, std::string>> drawn;
  for (Figure& figure : draw_figures(result)) drawn.emplace_back(std::move(figure.caption), std::move(figure.svg));
  return drawn;
}

/// A message may quote a file name that is not UTF-8, which pybind11's own translation would fail on.
void bind_errors(py::module_& module) {
  static const py::handle kInputError = py::exception<InputError>(module, "InputError", PyExc_ValueError).release();
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      PyErr_SetObject(kInputError.ptr(), py::bytes(error.what()).attr("decode")("utf-8", "backslashreplace").ptr());
    }
  });
}

void bind_model(py::module_& module) {
  const auto compile = [](const std::string& path, const std::string& text, const Texts& constants, bool rewrite) {
    return compile_model({path, text}, {{.overrides = constants}, rewrite});
  };
  const auto set_file = [](Request& request, const std::string& block, const std::string& path) {
    request.options.data[block] = FileSource{path};
  };
  module.def("read_model", [](const std::string& path) { return read_model_file(path).text; }, Computation());
  py::class_<Request>(module, "Request")
      .def(py::init())
      .def("set_file", set_file)
      .def("set_columns", set_columns, Conversion())
      .def("set_covariance", set_covariance)
      .def("set_option", set_option, Conversion())
      .def("interrupt", [](Request& request) { request.interrupted = true; });
  py::class_<CompiledModel>(module, "Model")
      .def("parameters", [](const CompiledModel& model) { return names_of(model.description.parameters); })
      .def("data", [](const CompiledModel& model) { return names_of(model.description.data); })
      .def("covariances", covariance_paths)
      .def("solve", solve, Computation());
  module.def("compile", compile, Computation());
}

void bind_fitting(py::module_& module) {
  const auto fit = [](const Draft& draft, Request& request) {
    request.options.vector_width = widest_vector_width();
    request.options.search.interrupt = &request.interrupted;
    return fit_draft(draft, request.options);
  };
  py::class_<Draft>(module, "Draft")
      .def_readonly("parameters", &Draft::parameters)
      .def_readonly("groups", &Draft::groups)
      .def("notes", binding_notes)
      .def("of_group", draft_of_group)
      .def("fit", fit, Computation());
  py::class_<FitRequest>(module, "FitRequest")
      .def(py::init())
      .def_readwrite("formula", &FitRequest::formula)
      .def_readwrite("model_path", &FitRequest::model_path)
      .def_readwrite("columns", &FitRequest::columns)
      .def_readwrite("errors", &FitRequest::errors)
      .def_readwrite("ranges", &FitRequest::ranges)
      .def_readwrite("constants", &FitRequest::constants)
      .def("set_option", set_fit_option, Conversion())
      .def("read_table", read_table, Computation())
      .def(
          "set_columns", [](FitRequest& request, const Columns& columns) { request.table = source_of(columns); },
          Conversion())
      .def("draft", draft_model, Computation());
}

void bind_result(py::module_& module) {
  py::class_<Result>(module, "Result")
      .def(
          "json", [](const Result& result) { return render_json(result); }, Computation())
      .def(
          "text", [](const Result& result) { return render_text(result); }, Computation())
      .def(
          "html", [](const Result& result) { return render_html(result); }, Computation())
      .def(
          "latex", [](const Result& result) { return render_latex(result); }, Computation())
      .def("source", [](const Result& result) { return result.model().sources.front().text; })
      .def("ranges", describe_ranges, Conversion())
      .def("figures", figures, Computation())
      .def("variables", [](const Result& result) { return names_of(result.model().variables); })
      .def("equations", equations)
      .def("enclose", enclose, Computation())
      .def("evaluate", evaluate_at, Conversion())
      .def("measurements", measurements, Conversion())
      .def("curve_band", band_of_curve, Computation())
      .def("plane_band", band_in_plane, Computation())
      .def("profile", profile, Computation())
      .def("contour", contour, Computation())
      .def("samples", samples)
      .def("boxes", boxes);
}

}  // namespace
}  // namespace hullfit

PYBIND11_MODULE(_core, module) {
  module.def("version", hullfit::version);
  module.def("write_file", [](const std::string& path, const std::string& text) { hullfit::write_file(path, text); });
  hullfit::bind_errors(module);
  hullfit::bind_model(module);
  hullfit::bind_result(module);
  hullfit::bind_fitting(module);
}
