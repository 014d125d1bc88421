// The folder of an export to ParaView: for each part, PART.pvd and the PART-0000.vtu, ... that it lists.
#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "export/vtu.h"
#include "system/output.h"

namespace mldpm {

enum class VtkPart { grains, cracks, tetrahedra, flow };

/// Gathers the files under hidden names. Without a commit the folder stays as it was.
class VtkFolder {
public:
    /// Creates the folder if need be. Throws InputError if it cannot be written.
    explicit VtkFolder(std::filesystem::path folder);
    VtkFolder(const VtkFolder&) = delete;
    VtkFolder& operator=(const VtkFolder&) = delete;
    ~VtkFolder();

    /// Adds a part's next frame. Throws InputError if a file of the user's has the name that it needs.
    void add(VtkPart part, double time, const Vtu& grid);
    /// Adds the indices. After this, a commit needs no more room on the disk.
    void finish();
    /// Replaces all of an earlier export, and nothing else.
    void commit();

    [[nodiscard]] std::size_t files() const { return outputs_.size(); }

private:
    Output& open(const std::string& name);
    void check_vacant(const std::string& name) const;
    /// Deletes the earlier export's files with this extension.
    void remove_earlier(const std::string& extension) const;
    void discard() noexcept;

    std::filesystem::path folder_;
    bool created_ = false;
    std::map<VtkPart, std::vector<TimedFile>> frames_;
    std::set<std::string> names_;
    std::deque<Output> outputs_;
};

}  // namespace mldpm
