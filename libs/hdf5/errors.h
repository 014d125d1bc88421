// What HDF5's error stack says about the call that has just failed.
#pragma once

#include <hdf5.h>

#include <cstdlib>
#include <string_view>

namespace mldpm::hdf5 {

struct LastError {
    int system_error = 0;  ///< the errno value, or 0 if no system call failed
    bool truncated = false;
    bool too_new = false;  ///< a part of the file has a layout that this version of HDF5 does not know
};

inline LastError last_error() {
    const auto inspect = [](unsigned, const H5E_error2_t* entry, void* data) -> herr_t {
        auto& found = *static_cast<LastError*>(data);
        // errno itself is overwritten while HDF5 unwinds; its value survives only in this text.
        constexpr std::string_view marker = "errno = ";
        const std::string_view text = entry->desc != nullptr ? entry->desc : "";
        if (const std::size_t at = text.rfind(marker); at != std::string_view::npos) {
            found.system_error = std::atoi(text.data() + at + marker.size());
        }
        found.truncated = found.truncated || text.starts_with("truncated file");
        found.too_new = found.too_new || text.starts_with("unknown datatype class") ||
                        (text.starts_with("bad version number for") && text.ends_with("message"));
        return 0;
    };
    LastError found;
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_DOWNWARD, inspect, &found);
    return found;
}

}  // namespace mldpm::hdf5
