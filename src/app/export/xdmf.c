/* An XDMF file, which tells ParaView how to read the datasets where they lie. Planes are given as
 * three-dimensional and one point thick, because VTK's readers disagree on which plane a
 * two-dimensional one lies in. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "export/formats.h"
#include "store/warnings.h"
#include "util/log.h"

static void put_escaped(FILE *stream, const char *text)
{
    for (; *text; text++) {
        if (strchr("<>&\"", *text)) {
            fprintf(stream, "&#%d;", *text);
        } else {
            fputc(*text, stream);
        }
    }
}

static bool is_bytes(const char *dataset)
{
    return strcmp(dataset, "status") == 0;
}

static void put_dataset(FILE *stream, const char *result, const char *dataset, const char *shape)
{
    bool bytes = is_bytes(dataset);
    fprintf(
        stream,
        "        <DataItem Format=\"HDF\" NumberType=\"%s\" Precision=\"%d\" Dimensions=\"%s\">",
        bytes ? "UChar" : "Float", bytes ? 1 : 8, shape);
    put_escaped(stream, result);
    fprintf(stream, ":/%s</DataItem>\n", dataset);
}

static short_text format_count(uint64_t count)
{
    return format_short("%" PRIu64, count);
}

/* The XDMF file names the items of the mesh file in the order in which export_mesh writes them. */
typedef struct xdmf_writer {
    FILE *stream;
    const export_source *source;
    uint64_t offset; /* of the next item */
} xdmf_writer;

static void put_mesh_item(xdmf_writer *out, const char *type, int bytes, uint64_t count,
                          const char *shape)
{
    const uint16_t one = 1;
    fprintf(out->stream,
            "        <DataItem Format=\"Binary\" Endian=\"%s\" Seek=\"%" PRIu64
            "\" NumberType=\"%s\" Precision=\"%d\" Dimensions=\"%s\">",
            *(const unsigned char *)&one ? "Little" : "Big", out->offset, type, bytes, shape);
    put_escaped(out->stream, out->source->mesh_link);
    fputs("</DataItem>\n", out->stream);
    out->offset += count * (uint64_t)bytes;
}

static void put_cartesian(xdmf_writer *out, const char *shape)
{
    const export_source *source = out->source;
    fprintf(out->stream,
            "      <Topology TopologyType=\"3DRectMesh\" Dimensions=\"%s\"/>\n"
            "      <Geometry GeometryType=\"VXVYVZ\">\n",
            shape);
    for (int axis = 0; axis < GRID_AXES; axis++) {
        uint64_t count = source->sorted.counts[axis];
        if (source->sorted.needed) {
            put_mesh_item(out, "Float", sizeof(double), count, format_count(count).text);
        } else if (axis < source->in.axes) {
            put_dataset(out->stream, source->result_link, grid_axis_name(source->in.kind, axis),
                        format_count(count).text);
        } else {
            fputs("        <DataItem Format=\"XML\" NumberType=\"Float\" Precision=\"8\" "
                  "Dimensions=\"1\">0</DataItem>\n",
                  out->stream);
        }
    }
}

static void put_meshed(xdmf_writer *out, const char *shape)
{
    uint64_t points = sorted_grid_points(&out->source->sorted);
    if (!grid_kinds[out->source->in.kind].listed) {
        fprintf(out->stream, "      <Topology TopologyType=\"3DSMesh\" Dimensions=\"%s\"/>\n",
                shape);
    } else {
        fprintf(out->stream,
                "      <Topology TopologyType=\"Polyvertex\" Dimensions=\"%s\" "
                "NodesPerElement=\"1\">\n",
                shape);
        xdmf_writer cells = {out->stream, out->source, points * sizeof(double[3])}; /* come last */
        put_mesh_item(&cells, "Int", sizeof(uint64_t), points,
                      format_short("%" PRIu64 " 1", points).text);
        fputs("      </Topology>\n", out->stream);
    }
    fputs("      <Geometry GeometryType=\"XYZ\">\n", out->stream);
    put_mesh_item(out, "Float", sizeof(double), 3 * points,
                  format_short("%" PRIu64 " 3", points).text);
}

static void put_attribute(xdmf_writer *out, const char *dataset, const char *shape)
{
    const export_source *source = out->source;
    fprintf(out->stream, "      <Attribute Name=\"%s\" AttributeType=\"Scalar\" Center=\"Node\">\n",
            dataset);
    if (source->sorted.needed) {
        put_mesh_item(out, is_bytes(dataset) ? "UChar" : "Float", is_bytes(dataset) ? 1 : 8,
                      sorted_grid_points(&source->sorted), shape);
    } else {
        put_dataset(out->stream, source->result_link, dataset, shape);
    }
    fputs("      </Attribute>\n", out->stream);
}

static void put_information(FILE *stream, const char *name, const char *value)
{
    fprintf(stream, "  <Information Name=\"%s\" Value=\"", name);
    put_escaped(stream, text_is_plain(value) ? value : "");
    fputs("\"/>\n", stream);
}

static void put_warning(void *stream, const char *kind, const char *key, const char *text)
{
    (void)kind, (void)key;
    put_information(stream, "warning", text);
}

bool export_xdmf(FILE *stream, const void *context)
{
    const export_source *source = context;
    const reader *in = &source->in;
    const uint64_t *counts = source->sorted.counts;
    xdmf_writer out = {stream, source, 0};
    short_text shape = format_count(in->columns);
    if (!grid_kinds[in->kind].listed) {
        shape = format_short("%" PRIu64 " %" PRIu64 " %" PRIu64, counts[2], counts[1], counts[0]);
    }
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<Xdmf Version=\"2.0\">\n",
          stream);
    put_information(stream, "etawake", hdf_short_text(in->file, "provenance", "version").text);
    put_information(stream, "fingerprint", hdf_short_text(in->file, "/", "fingerprint").text);
    warnings_each(in->file, put_warning, stream);
    fputs("  <Domain>\n"
          "    <Grid Name=\"wake\" GridType=\"Uniform\">\n",
          stream);
    if (!grid_kinds[in->kind].rectilinear) {
        put_meshed(&out, shape.text);
    } else {
        put_cartesian(&out, shape.text);
    }
    fputs("      </Geometry>\n", stream);
    for (size_t i = 0; i < source->count; i++) {
        put_attribute(&out, source->datasets[i], shape.text);
    }
    fputs("    </Grid>\n  </Domain>\n</Xdmf>\n", stream);
    return hdf_reads_were_sound();
}

static void write_sorted_geometry(FILE *stream, const sorted_grid *grid, etawake_grid_kind kind)
{
    if (grid_kinds[kind].rectilinear) {
        for (int axis = 0; axis < GRID_AXES; axis++) {
            for (uint64_t i = 0; i < grid->counts[axis]; i++) {
                fwrite(&grid->axes[axis][i].value, sizeof(double), 1, stream);
            }
        }
        return;
    }
    for (uint64_t i = 0; !ferror(stream) && i < sorted_grid_points(grid); i++) {
        double position[3] = {grid->axes[0][i % grid->counts[0]].value,
                              grid->axes[1][i / grid->counts[0]].value};
        grid_position(kind, &position[0], &position[1]);
        fwrite(position, sizeof position, 1, stream);
    }
}

static bool write_sorted(FILE *stream, const export_source *source)
{
    write_sorted_geometry(stream, &source->sorted, source->in.kind);
    bool read = true;
    for (size_t i = 0; read && i < source->count; i++) {
        const char *name = source->datasets[i];
        read = sorted_grid_copy(&source->sorted, &source->in, name, is_bytes(name), stream);
    }
    return read;
}

bool export_mesh(FILE *stream, const void *context)
{
    const export_source *source = context;
    if (source->sorted.needed) {
        return write_sorted(stream, source);
    }
    double *x = chunk_arrays(GRID_AXES);
    bool read = x;
    for (tile part = {0}; read && !ferror(stream) && chunk_next(&source->in, &part);) {
        double *y = x + CHUNK_POINTS;
        double *z = y + CHUNK_POINTS;
        read = chunk_read_position(&source->in, &part, x, y) &&
               (source->in.axes == 2 || chunk_read_axis(&source->in, &part, 2, z));
        for (size_t i = 0; read && i < chunk_points(&part); i++) {
            const double position[3] = {x[i], y[i], z[i]};
            fwrite(position, sizeof position, 1, stream);
        }
    }
    /* ParaView shows only cells, so each point of a list is made into one. */
    for (uint64_t i = 0; grid_kinds[source->in.kind].listed && i < source->in.columns; i++) {
        fwrite(&i, sizeof i, 1, stream);
    }
    free(x);
    return read;
}
