// Values of any HDF5 type on their way from one file to another.
#pragma once

#include <hdf5.h>

#include "hdf5/hdf5.h"

namespace mldpm::hdf5 {

/// Whether a type has references to objects or regions in it, as the attributes of a dimension scale do.
[[nodiscard]] bool has_references(hid_t type);

/// Room for all the values of an attribute or a dataset. `space` must outlive it.
class Values {
public:
    Values(hid_t stored_type, hid_t space);
    Values(const Values&) = delete;
    Values& operator=(const Values&) = delete;
    ~Values();

    [[nodiscard]] hid_t type() const { return type_; }
    [[nodiscard]] void* data() { return bytes_.data(); }

    /// Makes each reference into the file of `source` one to the same path in the file of `target`, or a null
    /// reference if nothing is there.
    void redirect(hid_t source, hid_t target);

private:
    Handle type_;
    hid_t space_;
    std::vector<std::byte> bytes_;
};

}  // namespace mldpm::hdf5
