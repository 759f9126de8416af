#include "store/skeleton.h"

hid_t skeleton_element_type(int dataset)
{
    return dataset == DATASET_STATUS ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE;
}

/* Returns the rank of dataset `index`, or 0 if the file has no such dataset. */
static int dataset_shape(const layout *cut, int index, hsize_t shape[GRID_AXES])
{
    if (index >= DATASET_COUNT) {
        shape[0] = layout_axis_count(cut, index - DATASET_COUNT);
        return layout_has_axes(cut) && index - DATASET_COUNT < layout_axes(cut);
    }
    if (!layout_has(cut, index)) {
        return 0;
    }
    if (cut->shard.count > 0) {
        shape[0] = layout_slots(cut);
        shape[1] = layout_tile_points(cut);
        return 2;
    }
    int rank = grid_kinds[cut->kind].listed ? 1 : layout_axes(cut);
    for (int axis = 0; axis < rank; axis++) {
        shape[rank - 1 - axis] = layout_axis_count(cut, axis);
    }
    return rank;
}

static hid_t create_dataset(hid_t file, const layout *cut, int index, hid_t space)
{
    const char *name = index < DATASET_COUNT ? datasets[index].name
                                             : grid_axis_name(cut->kind, index - DATASET_COUNT);
    hid_t type = skeleton_element_type(index);
    hid_t properties = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(properties, false);
    hid_t dataset = H5Dcreate2(file, name, type, space, H5P_DEFAULT, properties, H5P_DEFAULT);
    hdf_close(properties);
    return dataset;
}

/* HDF5 gives a dataset its place in the file when the first element is written. */
static bool place_dataset(hid_t dataset, hid_t type, uint64_t *offset)
{
    static const hsize_t corner[GRID_AXES] = {0};
    static const double zero = 0; /* in either type */
    hid_t space = H5Dget_space(dataset);
    hid_t scalar = H5Screate(H5S_SCALAR);
    bool placed = H5Sget_simple_extent_npoints(space) == 0;
    if (!placed && H5Sselect_elements(space, H5S_SELECT_SET, 1, corner) >= 0 &&
        H5Dwrite(dataset, type, scalar, space, H5P_DEFAULT, &zero) >= 0) {
        *offset = H5Dget_offset(dataset);
        placed = *offset != HADDR_UNDEF;
    }
    hdf_close(scalar);
    hdf_close(space);
    return placed;
}

/* All datasets are made before any is placed, which keeps HDF5's records at the head. */
bool skeleton_lay_out(hid_t file, const layout *cut, uint64_t offsets[static FILE_DATASETS])
{
    hid_t made[FILE_DATASETS];
    bool sound = true;
    for (int index = 0; index < FILE_DATASETS; index++) {
        hsize_t shape[GRID_AXES];
        int rank = dataset_shape(cut, index, shape);
        hid_t space = rank > 0 ? H5Screate_simple(rank, shape, NULL) : -1;
        made[index] = rank > 0 ? create_dataset(file, cut, index, space) : -1;
        sound = sound && (rank == 0 || made[index] >= 0);
        hdf_close(space);
    }
    for (int index = 0; index < FILE_DATASETS; index++) {
        if (made[index] >= 0) {
            sound =
                sound && place_dataset(made[index], skeleton_element_type(index), &offsets[index]);
            sound = hdf_close(made[index]) && sound;
        }
    }
    return sound;
}
