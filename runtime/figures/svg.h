#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

// The few parts of SVG that figures need. There are no ids, classes or style sheets, so that figures can share a
// page and drawing programs read them alike. Lengths are in pixels, and y points down.

namespace hullfit {

/// Anyone's text as XML or HTML character data, or as a quoted attribute.
std::string escape_markup(std::string_view text);

/// Of the palette of Okabe and Ito, which stays distinct under the common kinds of colour blindness.
namespace colour {
inline constexpr const char* kInk = "#1a1a1a";
inline constexpr const char* kGrey = "#767676";
inline constexpr const char* kOutlier = "#d55e00";
inline constexpr std::array kClusters{"#0072b2", "#009e73", "#cc79a7", "#e69f00"};
inline const char* of_cluster(std::size_t index) { return index < kClusters.size() ? kClusters[index] : kGrey; }
}  // namespace colour

struct Pixel {
  double x = 0;
  double y = 0;
};

struct Rectangle {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
};

class Path {
 public:
  Path& move(Pixel to) { return step('M', to); }
  Path& line(Pixel to) { return step('L', to); }
  Path& segment(Pixel from, Pixel to) { return move(from).line(to); }
  Path& polygon(const std::vector<Pixel>& corners);
  Path& rectangle(const Rectangle& area);
  Path& circle(Pixel centre, double radius);
  Path& cross(Pixel centre, double radius);
  /// A triangle whose tip is at `tip`, and which points along the unit vector `direction`.
  Path& arrowhead(Pixel tip, Pixel direction);

  const std::string& data() const { return data_; }

 private:
  Path& step(char command, Pixel to);

  std::string data_;
};

struct Pen {
  const char* colour = colour::kInk;
  double width = 1;
  double opacity = 1;
  bool dashed = false;
};

struct Lettering {
  enum class Anchor : std::uint8_t { Start, Middle, End };

  Anchor anchor = Anchor::Middle;
  double size = 13;
  const char* colour = colour::kInk;
  int degrees = 0;
};

/// An estimate, on the generous side.
double text_width(std::string_view text, double size);

class Svg {
 public:
  void fill(const Path& path, const char* colour, double opacity = 1);
  void stroke(const Path& path, const Pen& pen = {});
  /// `at` is on the baseline.
  void text(Pixel at, std::string_view text, const Lettering& lettering = {});
  /// Adds what lies inside `area` of another drawing.
  void add_clipped(const Svg& drawing, const Rectangle& area);

  /// The whole element, showing `area` on white.
  std::string finish(const Rectangle& area, std::string_view description) const;

 private:
  std::string body_;
};

/// A set of square cells that tile a rectangle. However much is put in, its path stays short.
class Mask {
 public:
  Mask(const Rectangle& area, double cell);

  int columns() const { return columns_; }
  int rows() const { return rows_; }
  /// A place in units of cells, from the top left corner; and back.
  Pixel in_cells(Pixel at) const { return {(at.x - area_.left) / cell_, (at.y - area_.top) / cell_}; }
  Pixel in_pixels(Pixel at) const { return {area_.left + at.x * cell_, area_.top + at.y * cell_}; }

  /// Columns from `first` up to but not including `end`, which must be within the mask.
  void set(int row, int first, int end);
  bool has(int row, int column) const { return cells_[row * columns_ + column] != 0; }
  bool has_all(int row, int first, int end) const;

  Path outline() const;

 private:
  Rectangle area_;
  double cell_;
  int columns_;
  int rows_;
  std::vector<std::uint8_t> cells_;
};

}  // namespace hullfit
