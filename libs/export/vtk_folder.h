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

/// Writes the files of an export under hidden temporary names. The folder's contents change only on `commit`.
class VtkFolder {
public:
    /// Creates the folder if need be. Throws InputError if it cannot be written.
    explicit VtkFolder(std::filesystem::path folder);
    VtkFolder(const VtkFolder&) = delete;
    VtkFolder& operator=(const VtkFolder&) = delete;
    ~VtkFolder();

    /// Adds the next frame of `part`, at `time` in s. Throws InputError if the frame's file name is taken by
    /// a file that is not from an earlier export.
    void add(VtkPart part, double time, const Vtu& grid);
    /// Writes the .pvd index files and flushes every file, so that `commit` needs no further disk space.
    void finish();
    /// Deletes the files of any earlier export and gives the new files their final names. Other files in the
    /// folder are left alone.
    void commit();

    [[nodiscard]] std::size_t files() const { return outputs_.size(); }

private:
    Output& open(const std::string& name);
    /// Throws InputError if the file `name` exists and is not from an earlier export.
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
