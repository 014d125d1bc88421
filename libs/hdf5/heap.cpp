// The layouts are those of the HDF5 file format's "Global Heap", with addresses and lengths of eight bytes.
#include "hdf5/heap.h"

#include <hdf5.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <optional>
#include <string_view>

namespace mldpm::hdf5 {
namespace {

static_assert(std::endian::native == std::endian::little);

/// What an attribute holds in place of a text.
struct [[gnu::packed]] Reference {
    std::uint32_t length;
    std::uint64_t heap_address;
    std::uint32_t index;
};

struct HeapHeader {
    std::array<char, 8> signature;
    std::uint64_t size;  ///< with this header
};

struct ObjectHeader {
    std::uint16_t index;  ///< 0 for the free space at the end
    std::array<char, 6> unused;
    std::uint64_t size;  ///< with this header only for the free space
};

/// An opaque type for reading an attribute's heap references without following them. It works by registering
/// a conversion from variable-length text that does nothing.
hid_t reference_type() {
    static const hid_t type = [] {
        const hid_t bytes = H5Tcreate(H5T_OPAQUE, sizeof(Reference));
        H5Tset_tag(bytes, "reference to a heap");
        const Handle text(H5Tcopy(H5T_C_S1));
        H5Tset_size(text, H5T_VARIABLE);
        H5Tregister(
            H5T_PERS_SOFT, "keep reference", text, bytes,
            [](hid_t, hid_t, H5T_cdata_t*, size_t, size_t, size_t, void*, void*, hid_t) { return 0; });
        return bytes;
    }();
    return type;
}

template <typename Header>
bool read_at(int file, std::uint64_t address, Header& header) {
    return pread(file, &header, sizeof header, static_cast<off_t>(address)) == sizeof header;
}

/// Whether the objects fill the heap exactly, and one of them is the text referred to.
bool is_sound(int file, const Reference& text) {
    HeapHeader heap{};
    if (!read_at(file, text.heap_address, heap) || std::string_view(heap.signature.data(), 5) != "GCOL\1") {
        return false;
    }
    std::optional<std::uint64_t> length;
    std::uint64_t at = sizeof heap;
    while (at + sizeof(ObjectHeader) <= heap.size) {
        ObjectHeader object{};
        if (!read_at(file, text.heap_address + at, object) || object.size > heap.size - at ||
            (object.index == 0 && object.size != heap.size - at)) {
            return false;
        }
        if (object.index == text.index) {
            length = object.size;
        }
        at += object.index == 0 ? object.size : sizeof object + (object.size + 7) / 8 * 8;
    }
    return at <= heap.size && length == std::uint64_t{text.length};
}

}  // namespace

bool heaps_are_sound(const Handle& attribute, std::size_t count) {
    if (H5Aget_storage_size(attribute) != count * sizeof(Reference)) {
        return true;  // another program's file, with addresses of another size
    }
    const Handle file(H5Iget_file_id(attribute));
    void* descriptor = nullptr;
    std::vector<Reference> references(count);
    if (H5Fget_vfd_handle(file, H5P_DEFAULT, &descriptor) < 0 ||
        H5Aread(attribute, reference_type(), references.data()) < 0) {
        return false;
    }
    // Addresses count from the end of the user block.
    hsize_t base = 0;
    H5Pget_userblock(Handle(H5Fget_create_plist(file)), &base);
    return std::all_of(references.begin(), references.end(), [&](const Reference& text) {
        return text.heap_address == 0 ||
               is_sound(*static_cast<int*>(descriptor), {text.length, base + text.heap_address, text.index});
    });
}

}  // namespace mldpm::hdf5
