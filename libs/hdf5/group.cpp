// Groups and datasets. A dataset is cut into chunks of whole rows, each with a Fletcher checksum.
#include <fmt/core.h>
#include <hdf5.h>

#include <algorithm>

#include "hdf5/hdf5.h"

namespace mldpm::hdf5 {
namespace {

constexpr hsize_t chunk_bytes = hsize_t{1} << 20;

hid_t native_type(Scalar scalar) {
    switch (scalar) {
        case Scalar::uint8:
            return H5T_NATIVE_UINT8;
        case Scalar::int32:
            return H5T_NATIVE_INT32;
        case Scalar::int64:
            return H5T_NATIVE_INT64;
        case Scalar::float32:
            return H5T_NATIVE_FLOAT;
        case Scalar::float64:
            break;
    }
    return H5T_NATIVE_DOUBLE;
}

std::size_t row_bytes(Layout layout) {
    return H5Tget_size(native_type(layout.scalar)) * std::max<std::size_t>(layout.columns, 1);
}

std::vector<hsize_t> shape_of(hid_t space) {
    std::vector<hsize_t> shape(std::max(H5Sget_simple_extent_ndims(space), 0));
    H5Sget_simple_extent_dims(space, shape.data(), nullptr);
    return shape;
}

/// The shape of a dataset's chunks, or an empty vector for a scalar or empty dataset. The rows are divided
/// evenly, because a partly filled last chunk takes as much space as a full one.
std::vector<hsize_t> chunk_shape(hid_t type, hid_t space) {
    std::vector<hsize_t> shape = shape_of(space);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    if (shape.empty() || count <= 0) {
        return {};
    }
    const hsize_t chunks = (static_cast<hsize_t>(count) * H5Tget_size(type) + chunk_bytes - 1) / chunk_bytes;
    shape[0] = (shape[0] + chunks - 1) / chunks;
    return shape;
}

/// Whether a dataset is an array of integers or floats. All that the tools write are, but a user may add
/// others.
bool is_numeric_array(hid_t dataset) {
    const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(dataset)));
    return (kind == H5T_INTEGER || kind == H5T_FLOAT) && !shape_of(Handle(H5Dget_space(dataset))).empty();
}

/// Whether a dataset is stored just as `create_dataset` would store it, with no chunk left out.
bool is_stored_in_chunks_of(const std::vector<hsize_t>& chunk, hid_t dataset) {
    const Handle creation(H5Dget_create_plist(dataset));
    std::vector<hsize_t> found(chunk.size());
    if (chunk.empty() || H5Pget_chunk(creation, static_cast<int>(found.size()), found.data()) < 0 ||
        found != chunk || H5Pget_nfilters(creation) != 1 ||
        H5Pget_filter2(creation, 0, nullptr, nullptr, nullptr, 0, nullptr, nullptr) !=
            H5Z_FILTER_FLETCHER32) {
        return false;
    }
    const hsize_t rows = shape_of(Handle(H5Dget_space(dataset)))[0];
    hsize_t stored = 0;
    return H5Dget_num_chunks(dataset, Handle(H5Dget_space(dataset)), &stored) >= 0 &&
           stored == (rows + chunk[0] - 1) / chunk[0];
}

/// Lets a name such as "flow/pressure" create its group.
Handle link_properties() {
    Handle properties(H5Pcreate(H5P_LINK_CREATE));
    H5Pset_create_intermediate_group(properties, 1);
    return properties;
}

herr_t collect_hard_link(hid_t, const char* name, const H5L_info_t* link, void* list) {
    if (link->type == H5L_TYPE_HARD) {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    }
    return 0;
}

}  // namespace

bool Group::has(const std::string& name) const {
    // H5Lexists fails if a parent group in the path is missing, so the parents are tested first.
    const std::size_t slash = name.rfind('/');
    if (slash != std::string::npos && slash > 0 && !has(name.substr(0, slash))) {
        return false;
    }
    return checked(H5Lexists(handle_, name.c_str(), H5P_DEFAULT), name) > 0;
}

std::vector<std::string> Group::names() const {
    const Handle self(checked(H5Gopen2(handle_, ".", H5P_DEFAULT), "."));
    unsigned order = 0;
    H5Pget_link_creation_order(Handle(H5Gget_create_plist(self)), &order);
    const H5_index_t index = order != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME;
    std::vector<std::string> found;
    checked(H5Literate(self, index, H5_ITER_INC, nullptr, collect_hard_link, &found), ".");
    return found;
}

Handle Group::open(const std::string& name) const {
    if (!has(name)) {
        fail(path_of(name) + " is missing");
    }
    return Handle(checked(H5Oopen(handle_, name.c_str(), H5P_DEFAULT), name));
}

Group Group::group(const std::string& name) const {
    Handle member = open(name);
    if (H5Iget_type(member) != H5I_GROUP) {
        fail(path_of(name) + " is not a group");
    }
    return {std::move(member), origin_};
}

Group Group::make_group(const std::string& name) const {
    if (has(name)) {
        return group(name);
    }
    const Handle creation(H5Pcreate(H5P_GROUP_CREATE));
    H5Pset_obj_track_times(creation, false);
    H5Pset_link_creation_order(creation, H5P_CRT_ORDER_TRACKED);
    Handle member(checked(H5Gcreate2(handle_, name.c_str(), link_properties(), creation, H5P_DEFAULT), name));
    return {std::move(member), origin_};
}

Handle Group::create_dataset(const std::string& name, std::int64_t type, std::int64_t space) const {
    const Handle creation(H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_obj_track_times(creation, false);
    if (const std::vector<hsize_t> chunk = chunk_shape(type, space); !chunk.empty()) {
        checked(H5Pset_chunk(creation, static_cast<int>(chunk.size()), chunk.data()), name);
        checked(H5Pset_fletcher32(creation), name);
    }
    return Handle(checked(
        H5Dcreate2(handle_, name.c_str(), type, space, link_properties(), creation, H5P_DEFAULT), name));
}

void Group::write_bytes(const std::string& name, Layout layout, std::span<const std::byte> bytes,
                        const std::string& units) const {
    if (bytes.size() % row_bytes(layout) != 0) {
        fail(fmt::format("{} does not fill rows of {}", path_of(name), layout.columns));
    }
    const std::array<hsize_t, 2> shape{bytes.size() / row_bytes(layout), layout.columns};
    const Handle space(H5Screate_simple(layout.columns > 0 ? 2 : 1, shape.data(), nullptr));
    const hid_t type = native_type(layout.scalar);
    Handle dataset = create_dataset(name, type, space);
    if (!bytes.empty()) {
        checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()), name);
    }
    if (!units.empty()) {
        Object(std::move(dataset), origin_).set_text("units", units);
    }
}

std::size_t Group::byte_size(const std::string& name, Layout layout) const {
    const Handle dataset = open(name);
    if (H5Iget_type(dataset) != H5I_DATASET || !is_numeric_array(dataset)) {
        fail(path_of(name) + " is not an array of numbers");
    }
    const std::vector<hsize_t> shape = shape_of(Handle(H5Dget_space(dataset)));
    if (layout.columns == 0 ? shape.size() != 1 : shape.size() != 2 || shape[1] != layout.columns) {
        fail(fmt::format("{} does not have the shape [n{}]", path_of(name),
                         layout.columns == 0 ? "" : fmt::format(",{}", layout.columns)));
    }
    if (shape[0] > PTRDIFF_MAX / row_bytes(layout)) {
        fail(path_of(name) + " is absurdly long");
    }
    return shape[0] * row_bytes(layout);
}

void Group::read_bytes(const std::string& name, Layout layout, std::span<std::byte> bytes) const {
    if (const std::size_t stored = byte_size(name, layout); stored != bytes.size()) {
        fail(fmt::format("{} has {} bytes instead of {}", path_of(name), stored, bytes.size()));
    }
    if (!bytes.empty()) {
        checked(H5Dread(open(name), native_type(layout.scalar), H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()),
                name);
    }
}

std::string Group::units(const std::string& name) const {
    const Object member(open(name), origin_);
    return member.has_attribute("units") ? member.text("units") : "";
}

template <typename Use>
void Group::for_each_block(const std::string& name, const Handle& dataset, const Use& use) const {
    const Handle type(checked(H5Dget_type(dataset), name));
    const Handle place(checked(H5Dget_space(dataset), name));
    std::vector<hsize_t> block = chunk_shape(type, place);
    if (block.empty()) {
        return;
    }
    const hsize_t rows = shape_of(place)[0];
    std::vector<hsize_t> start(block.size());
    std::vector<std::byte> bytes;
    for (; start[0] < rows; start[0] += block[0]) {
        block[0] = std::min(block[0], rows - start[0]);
        const Handle memory(H5Screate_simple(static_cast<int>(block.size()), block.data(), nullptr));
        bytes.resize(static_cast<std::size_t>(H5Sget_simple_extent_npoints(memory)) * H5Tget_size(type));
        checked(H5Sselect_hyperslab(place, H5S_SELECT_SET, start.data(), nullptr, block.data(), nullptr),
                name);
        checked(H5Dread(dataset, type, memory, place, H5P_DEFAULT, bytes.data()), name);
        use(memory, place, bytes.data());
    }
}

Handle Group::copy_values(const Group& source, const std::string& name, const Handle& original) const {
    const Handle type(source.checked(H5Dget_type(original), name));
    const Handle space(source.checked(H5Dget_space(original), name));
    Handle copy = create_dataset(name, type, space);
    const std::vector<hsize_t> chunk = chunk_shape(type, space);
    if (!is_stored_in_chunks_of(chunk, original)) {
        source.for_each_block(name, original, [&](hid_t memory, hid_t place, const std::byte* bytes) {
            checked(H5Dwrite(copy, type, memory, place, H5P_DEFAULT, bytes), name);
        });
        return copy;
    }
    // The chunks move as they are, each with the checksum that it was first given.
    std::vector<std::byte> bytes;
    const hsize_t rows = shape_of(space)[0];
    for (std::vector<hsize_t> start(chunk.size()); start[0] < rows; start[0] += chunk[0]) {
        hsize_t size = 0;
        std::uint32_t skipped_filters = 0;
        source.checked(H5Dget_chunk_storage_size(original, start.data(), &size), name);
        bytes.resize(size);
        source.checked(H5Dread_chunk(original, H5P_DEFAULT, start.data(), &skipped_filters, bytes.data()),
                       name);
        checked(H5Dwrite_chunk(copy, H5P_DEFAULT, skipped_filters, start.data(), size, bytes.data()), name);
    }
    return copy;
}

void Group::copy_from(const Group& source, const std::string& name) const {
    Handle original = source.open(name);
    if (H5Iget_type(original) == H5I_GROUP) {
        const Group from(std::move(original), source.origin_);
        const Group to = make_group(name);
        to.copy_attributes_from(from);
        for (const std::string& member : from.names()) {
            to.copy_from(from, member);
        }
    } else if (H5Iget_type(original) == H5I_DATASET && is_numeric_array(original)) {
        Handle copy = copy_values(source, name, original);
        Object(std::move(copy), origin_).copy_attributes_from(Object(std::move(original), source.origin_));
    } else {
        checked(H5Ocopy(source.handle_, name.c_str(), handle_, name.c_str(), H5P_DEFAULT, H5P_DEFAULT), name);
    }
}

void Group::verify() const {
    for (const std::string& name : names()) {
        Handle member = open(name);
        if (H5Iget_type(member) == H5I_GROUP) {
            constexpr std::size_t longest_path = 200;
            if (path_of(name).size() > longest_path) {
                fail("its groups nest without end");
            }
            Group(std::move(member), origin_).verify();
        } else if (H5Iget_type(member) == H5I_DATASET && is_numeric_array(member)) {
            for_each_block(name, member, [](hid_t, hid_t, const std::byte*) {});
        }
    }
}

}  // namespace mldpm::hdf5
