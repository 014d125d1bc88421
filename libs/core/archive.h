// How the solvers hand over their state for a checkpoint without knowing about files.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace mldpm {

/// Saves named values to a checkpoint or restores them from it, depending on the subclass. A solver calls
/// `archive(name, member)` for each part of its state, so one function both saves and restores it.
class Archive {
public:
    virtual ~Archive() = default;

    template <typename T>
    void operator()(const std::string& name, T& value) {
        static_assert(std::is_trivially_copyable_v<T>);
        transfer(name, std::as_writable_bytes(std::span(&value, 1)));
    }

    template <typename T, typename Allocator>
    void operator()(const std::string& name, std::vector<T, Allocator>& values) {
        static_assert(std::is_trivially_copyable_v<T>);
        values.resize(stored_size(name, values.size() * sizeof(T)) / sizeof(T));
        transfer(name, std::as_writable_bytes(std::span(values)));
    }

private:
    /// When restoring, returns the size in bytes of the stored entry `name`. When saving, returns `current`.
    virtual std::size_t stored_size(const std::string& name, std::size_t current) = 0;
    /// When saving, stores `bytes` as the entry `name`. When restoring, fills `bytes` from that entry.
    virtual void transfer(const std::string& name, std::span<std::byte> bytes) = 0;
};

}  // namespace mldpm
