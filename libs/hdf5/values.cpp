#include "hdf5/values.h"

#include <algorithm>
#include <cstring>

namespace mldpm::hdf5 {
namespace {

void redirect_reference(H5R_type_t kind, std::span<std::byte> reference, hid_t source, hid_t target) {
    // A member of a compound type need not be aligned, so this works on copies.
    std::array<haddr_t, 2> old{}, renewed{};
    std::memcpy(old.data(), reference.data(), std::min(reference.size(), sizeof old));
    if (const ssize_t length = H5Rget_name(source, kind, old.data(), nullptr, 0); length > 0) {
        std::string path(static_cast<std::size_t>(length), '\0');
        H5Rget_name(source, kind, old.data(), path.data(), path.size() + 1);
        const Handle region(kind == H5R_OBJECT ? -1 : H5Rget_region(source, kind, old.data()));
        if (H5Rcreate(renewed.data(), target, path.c_str(), kind, region) < 0) {
            renewed = {};
        }
    }
    std::memcpy(reference.data(), renewed.data(), std::min(reference.size(), sizeof renewed));
}

/// `values` are any number of values of `type`.
void redirect_all(hid_t type, std::span<std::byte> values, hid_t source, hid_t target) {
    if (!has_references(type)) {
        return;
    }
    const std::size_t size = H5Tget_size(type);
    for (std::size_t at = 0; at + size <= values.size(); at += size) {
        const std::span<std::byte> value = values.subspan(at, size);
        if (const H5T_class_t kind = H5Tget_class(type); kind == H5T_REFERENCE) {
            redirect_reference(H5Tequal(type, H5T_STD_REF_OBJ) > 0 ? H5R_OBJECT : H5R_DATASET_REGION, value,
                               source, target);
        } else if (kind == H5T_COMPOUND) {
            for (int k = 0; k < H5Tget_nmembers(type); ++k) {
                const Handle member(H5Tget_member_type(type, k));
                redirect_all(member, value.subspan(H5Tget_member_offset(type, k), H5Tget_size(member)),
                             source, target);
            }
        } else if (const Handle item(H5Tget_super(type)); kind == H5T_VLEN) {
            hvl_t list{};
            std::memcpy(&list, value.data(), sizeof list);
            redirect_all(item, {static_cast<std::byte*>(list.p), list.len * H5Tget_size(item)}, source,
                         target);
        } else {
            redirect_all(item, value, source, target);
        }
    }
}

}  // namespace

bool has_references(hid_t type) {
    return H5Tdetect_class(type, H5T_REFERENCE) > 0;
}

Values::Values(hid_t stored_type, hid_t space)
    : type_(H5Tcopy(stored_type)),
      space_(space),
      bytes_(static_cast<std::size_t>(std::max<hssize_t>(H5Sget_simple_extent_npoints(space), 0)) *
             H5Tget_size(type_)) {}

Values::~Values() {
    if (!bytes_.empty()) {
        H5Dvlen_reclaim(type_, space_, H5P_DEFAULT, bytes_.data());
    }
}

void Values::redirect(hid_t source, hid_t target) {
    redirect_all(type_, bytes_, source, target);
}

}  // namespace mldpm::hdf5
