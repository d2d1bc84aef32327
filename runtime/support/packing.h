#pragma once

#include <bit>
#include <cstdint>
#include <map>
#include <optional>
#include <ranges>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <variant>

// Values as bytes: numbers as they lie in memory, lists after their length, structs field by field. There is no
// padding, so equal values give equal bytes and can be hashed. A field that is added to a struct is packed with the
// others; one that cannot be packed, such as a pointer, does not compile. A class with invariants brings its own
// `pack_into` and `unpack_from`.

namespace hullfit {

static_assert(std::endian::native == std::endian::little && sizeof(std::size_t) == 8);

namespace packing {

struct AnyField {
  template <class T>
  operator T() const;
};

/// The most initialisers that the aggregate takes.
template <class T, class... Fields>
consteval std::size_t field_count() {
  if constexpr (requires { T{Fields{}..., AnyField{}}; }) {
    return field_count<T, Fields..., AnyField>();
  } else {
    return sizeof...(Fields);
  }
}

/// References to all the fields of a struct.
template <class T>
auto fields_of(T& value) {
  constexpr std::size_t kCount = field_count<std::remove_const_t<T>>();
  // clang-format off
#define HULLFIT_FIELDS(count, ...) \
  if constexpr (kCount == (count)) { auto& [__VA_ARGS__] = value; return std::tie(__VA_ARGS__); }
  HULLFIT_FIELDS(1, a)
  HULLFIT_FIELDS(2, a, b)
  HULLFIT_FIELDS(3, a, b, c)
  HULLFIT_FIELDS(4, a, b, c, d)
  HULLFIT_FIELDS(5, a, b, c, d, e)
  HULLFIT_FIELDS(6, a, b, c, d, e, f)
  HULLFIT_FIELDS(7, a, b, c, d, e, f, g)
  HULLFIT_FIELDS(8, a, b, c, d, e, f, g, h)
  HULLFIT_FIELDS(9, a, b, c, d, e, f, g, h, i)
  HULLFIT_FIELDS(10, a, b, c, d, e, f, g, h, i, j)
  HULLFIT_FIELDS(11, a, b, c, d, e, f, g, h, i, j, k)
  HULLFIT_FIELDS(12, a, b, c, d, e, f, g, h, i, j, k, l)
  HULLFIT_FIELDS(13, a, b, c, d, e, f, g, h, i, j, k, l, m)
  HULLFIT_FIELDS(14, a, b, c, d, e, f, g, h, i, j, k, l, m, n)
  HULLFIT_FIELDS(15, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o)
  HULLFIT_FIELDS(16, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p)
  HULLFIT_FIELDS(17, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q)
  HULLFIT_FIELDS(18, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r)
  HULLFIT_FIELDS(19, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s)
  HULLFIT_FIELDS(20, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t)
#undef HULLFIT_FIELDS
  // clang-format on
  static_assert(kCount >= 1 && kCount <= 20, "add a line for a struct of this many fields");
}

/// The same for a class that lists its own.
template <class T>
  requires requires(T& value) { T::fields_of(value); }
auto fields_of(T& value) {
  return T::fields_of(value);
}

template <class T>
concept Number = std::is_arithmetic_v<T> || std::is_enum_v<T>;

template <class T>
concept FixedSize = requires { std::tuple_size<T>::value; };

}  // namespace packing

class Packer {
 public:
  template <class... Values>
  Packer& operator()(const Values&... values) {
    (put(values), ...);
    return *this;
  }

  std::string bytes;

 private:
  template <class T>
  void put(const std::optional<T>& value) {
    put(value.has_value());
    if (value) put(*value);
  }

  template <class Key, class T>
  void put(const std::map<Key, T>& map) {
    put(std::uint64_t{map.size()});
    for (const auto& [key, value] : map) (*this)(key, value);
  }

  template <class... Kinds>
  void put(const std::variant<Kinds...>& value) {
    put(value.index());
    std::visit(*this, value);
  }

  template <class T>
  void put(const T& value) {
    if constexpr (requires { pack_into(*this, value); }) {
      pack_into(*this, value);
    } else if constexpr (packing::Number<T>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (std::ranges::contiguous_range<T>) {
      if constexpr (!packing::FixedSize<T>) put(std::uint64_t{value.size()});
      if constexpr (packing::Number<typename T::value_type>) {
        bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
      } else {
        for (const auto& element : value) put(element);
      }
    } else if constexpr (!std::is_empty_v<T>) {
      std::apply(*this, packing::fields_of(value));
    }
  }
};

template <class... Values>
std::string pack(const Values&... values) {
  return std::move(Packer()(values...).bytes);
}

/// The bytes end before the value does.
struct UnpackError : std::runtime_error {
  UnpackError() : std::runtime_error("a packed value is cut short") {}
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

  template <class T>
  T next() {
    T value;
    get(value);
    return value;
  }

  bool is_done() const { return rest_.empty(); }

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) throw UnpackError();
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  /// The text stays where it is.
  void get(std::string_view& text) { text = take(next<std::uint64_t>()); }

  template <class T>
  void get(std::optional<T>& value) {
    value = next<bool>() ? std::optional(next<T>()) : std::nullopt;
  }

  template <class Key, class T>
  void get(std::map<Key, T>& map) {
    map.clear();
    for (auto left = next<std::uint64_t>(); left > 0; --left) get(map[next<Key>()]);
  }

  template <class... Kinds>
  void get(std::variant<Kinds...>& value) {
    auto left = next<std::size_t>();
    ((left-- == 0 ? get(value.template emplace<Kinds>()) : void()), ...);
  }

  template <class T>
  void get(T& value) {
    if constexpr (requires { unpack_from(*this, value); }) {
      unpack_from(*this, value);
    } else if constexpr (packing::Number<T>) {
      take(sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    } else if constexpr (std::ranges::contiguous_range<T>) {
      if constexpr (!packing::FixedSize<T>) {
        const auto size = next<std::uint64_t>();
        if (size > rest_.size()) throw UnpackError();
        value.resize(size);
      }
      if constexpr (packing::Number<typename T::value_type>) {
        take(value.size() * sizeof value[0]).copy(reinterpret_cast<char*>(value.data()), std::string_view::npos);
      } else {
        for (auto& element : value) get(element);
      }
    } else if constexpr (!std::is_empty_v<T>) {
      std::apply(*this, packing::fields_of(value));
    }
  }

  std::string_view rest_;
};

}  // namespace hullfit
