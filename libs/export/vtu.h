// VTK's XML formats: an unstructured grid of one kind of cell (.vtu), and an index of grids in time (.pvd).
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "hdf5/hdf5.h"
#include "system/output.h"

namespace mldpm {

/// The first lines of every exported file. They distinguish files that may be replaced from the user's own.
constexpr std::string_view vtk_preamble =
    "<?xml version=\"1.0\"?>\n<!-- From mldpm-post. Its next export to this folder replaces this file. -->\n";

/// The cell types that are exported. The values are VTK's cell type codes.
enum class VtkCell : std::uint8_t { vertex = 1, line = 3, triangle = 5, tetrahedron = 10 };

/// An unstructured grid being built for a .vtu file. Each array is passed as a function from the index to the
/// value, and is stored only in compressed form. Such a function returns a scalar, a Vec3 or a std::array, is
/// called from several threads, and must not throw.
class Vtu {
public:
    Vtu(std::size_t points, std::size_t cells, VtkCell kind);

    /// Sets the coordinates. value(i) returns point i, or the coordinates of the i-th group of points as one
    /// array of 3 n numbers.
    template <typename Value>
    void points(const Value& value) {
        constexpr std::size_t each = hdf5::layout_of(decltype(value(0)){}).columns / 3;
        points_xml_ = array("Points", 3, points_ / each, value);
    }
    /// Sets the cells. value(i) returns the indices of the points of cell i.
    template <typename Value>
    void connectivity(const Value& value) {
        cells_xml_ += array("connectivity", 1, cells_, value);
    }
    template <typename Value>
    void point_data(std::string_view name, const Value& value) {
        point_data_xml_ += array(name, hdf5::layout_of(decltype(value(0)){}).columns, points_, value);
    }
    template <typename Value>
    void cell_data(std::string_view name, const Value& value) {
        cell_data_xml_ += array(name, hdf5::layout_of(decltype(value(0)){}).columns, cells_, value);
    }
    /// Adds a named number that applies to the whole grid.
    void field_data(std::string_view name, double value);

    void write(Output& output) const;

private:
    /// Fills the bytes with the items from `first` on.
    using Fill = std::function<void(std::size_t first, std::span<char> bytes)>;

    /// Appends the data, and returns the XML element that points to it.
    template <typename Value>
    std::string array(std::string_view name, std::size_t components, std::size_t count, const Value& value) {
        using Item = decltype(value(0));
        const std::size_t offset = append(count, sizeof(Item), [&](std::size_t first, std::span<char> bytes) {
            for (std::size_t k = 0; k < bytes.size() / sizeof(Item); ++k) {
                const Item item = value(first + k);
                std::memcpy(&bytes[k * sizeof(Item)], &item, sizeof(Item));
            }
        });
        return element(name, hdf5::layout_of(Item{}).scalar, components, offset);
    }
    /// Returns the offset at which the items start.
    std::size_t append(std::size_t count, std::size_t item_size, const Fill& fill);
    static std::string element(std::string_view name, hdf5::Scalar scalar, std::size_t components,
                               std::size_t offset);

    std::size_t points_, cells_;
    std::string field_data_xml_, points_xml_, cells_xml_, point_data_xml_, cell_data_xml_;
    std::vector<std::string> blocks_;
    std::size_t appended_ = 0;  ///< the bytes in all blocks
};

/// One entry of a .pvd index: a .vtu file and the time of its frame, in s.
struct TimedFile {
    double time = 0;
    std::string name;  ///< relative to the index's folder; must need no escaping in XML
};
/// The contents of the .pvd index that lists `files`.
[[nodiscard]] std::string pvd_text(std::span<const TimedFile> files);

}  // namespace mldpm
