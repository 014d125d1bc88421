// Attributes. Text is UTF-8 of variable length, the one kind that h5py hands over as `str`.
#include <hdf5.h>

#include <cstring>

#include "hdf5/hdf5.h"
#include "hdf5/heap.h"
#include "hdf5/values.h"

namespace mldpm::hdf5 {
namespace {

Handle text_type() {
    Handle type(H5Tcopy(H5T_C_S1));
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

std::size_t value_count(const Handle& attribute) {
    const hssize_t count = H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute)));
    return count > 0 ? static_cast<std::size_t>(count) : 0;
}

}  // namespace

void Object::write_attribute(const std::string& name, std::int64_t type, std::int64_t space,
                             const void* data) const {
    if (has_attribute(name)) {
        checked(H5Adelete(handle_, name.c_str()), name);
    }
    const Handle attribute(
        checked(H5Acreate2(handle_, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT), name));
    if (value_count(attribute) > 0) {
        checked(H5Awrite(attribute, type, data), name);
    }
}

void Object::write_texts(const std::string& name, const std::vector<std::string>& values,
                         std::int64_t space) const {
    std::vector<const char*> pointers;
    pointers.reserve(values.size());
    for (const std::string& value : values) {
        pointers.push_back(value.c_str());
    }
    write_attribute(name, text_type(), space, pointers.data());
}

void Object::set_number(const std::string& name, double value) const {
    write_attribute(name, H5T_NATIVE_DOUBLE, Handle(H5Screate(H5S_SCALAR)), &value);
}

void Object::set_integer(const std::string& name, std::int64_t value) const {
    write_attribute(name, H5T_NATIVE_INT64, Handle(H5Screate(H5S_SCALAR)), &value);
}

void Object::set_text(const std::string& name, const std::string& value) const {
    write_texts(name, {value}, Handle(H5Screate(H5S_SCALAR)));
}

void Object::set_texts(const std::string& name, const std::vector<std::string>& values) const {
    const hsize_t count = values.size();
    write_texts(name, values, Handle(H5Screate_simple(1, &count, nullptr)));
}

bool Object::has_attribute(const std::string& name) const {
    return checked(H5Aexists(handle_, name.c_str()), name) > 0;
}

Handle Object::open_attribute(const std::string& name) const {
    if (!has_attribute(name)) {
        fail("the attribute " + path_of(name) + " is missing");
    }
    return Handle(checked(H5Aopen(handle_, name.c_str(), H5P_DEFAULT), name));
}

void Object::read_scalar(const std::string& name, std::int64_t type, void* value) const {
    const Handle attribute = open_attribute(name);
    if (value_count(attribute) != 1 || H5Aread(attribute, type, value) < 0) {
        fail("the attribute " + path_of(name) + " is not one number");
    }
}

double Object::number(const std::string& name) const {
    double value = 0;
    read_scalar(name, H5T_NATIVE_DOUBLE, &value);
    return value;
}

std::int64_t Object::integer(const std::string& name) const {
    std::int64_t value = 0;
    read_scalar(name, H5T_NATIVE_INT64, &value);
    return value;
}

std::string Object::text(const std::string& name) const {
    const std::vector<std::string> values = texts(name);
    if (values.size() != 1) {
        fail("the attribute " + path_of(name) + " is not one text");
    }
    return values.front();
}

std::vector<std::string> Object::texts(const std::string& name) const {
    const Handle attribute = open_attribute(name);
    const Handle type(checked(H5Aget_type(attribute), name));
    const std::size_t count = value_count(attribute);
    std::vector<std::string> values;
    if (count == 0) {
        return values;
    }
    if (H5Tget_class(type) != H5T_STRING) {
        fail("the attribute " + path_of(name) + " is not text");
    }
    if (H5Tis_variable_str(type) > 0) {
        if (!origin_->writing && !heaps_are_sound(attribute, count)) {
            fail("the attribute " + path_of(name) + " is corrupt");
        }
        std::vector<char*> pointers(count);
        checked(H5Aread(attribute, type, pointers.data()), name);
        for (char* pointer : pointers) {
            values.emplace_back(pointer != nullptr ? pointer : "");
            H5free_memory(pointer);
        }
    } else {
        const std::size_t width = H5Tget_size(type);
        std::vector<char> letters(count * width);
        checked(H5Aread(attribute, type, letters.data()), name);
        for (std::size_t at = 0; at < letters.size(); at += width) {
            values.emplace_back(&letters[at], strnlen(&letters[at], width));
        }
    }
    return values;
}

std::vector<std::string> Object::attribute_names() const {
    std::vector<std::string> names;
    const auto collect = [](hid_t, const char* name, const H5A_info_t*, void* list) -> herr_t {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return 0;
    };
    checked(H5Aiterate2(handle_, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names), ".");
    return names;
}

void Object::copy_attributes_from(const Object& source) const {
    for (const std::string& name : source.attribute_names()) {
        const Handle attribute = source.open_attribute(name);
        const Handle type(source.checked(H5Aget_type(attribute), name));
        const Handle space(source.checked(H5Aget_space(attribute), name));
        if (H5Tget_class(type) == H5T_STRING) {
            write_texts(name, source.texts(name), space);
            continue;
        }
        Values values(type, space);
        if (value_count(attribute) > 0) {
            source.checked(H5Aread(attribute, values.type(), values.data()), name);
        }
        values.redirect(source.handle_, handle_);
        write_attribute(name, values.type(), space, values.data());
    }
}

}  // namespace mldpm::hdf5
