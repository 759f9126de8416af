/* The direction of the magnetic field. */
#include "common/degrees.h"
#include "problem/steps.h"

bool direction_is_sound(etawake_problem *problem, key_address at, bool may_be_zero)
{
    const key_setting *setting = &at.section->settings[at.key];
    size_t count = setting_length(setting);
    if (count == 0 || (count == 3 && (may_be_zero || !setting_is_zero(setting)))) {
        return true;
    }
    return record_error(
        problem, "out_of_range", at, "%s %s; give a direction as three numbers, such as 1, 1, 0%s",
        key_name(at.key),
        count != 3 ? format_short("has %zu number%s", count, plural(count)).text : "is zero",
        at.key != KEY_DIRECTION ? ""
        : count == 1            ? ", or give or sweep angle, in degrees"
                                : ", or remove it for a field along x");
}

key_address field_address(const etawake_problem *problem)
{
    const key_section *background = group_of(problem, GROUP_BACKGROUND);
    return address_of(background, section_stand_in(background, KEY_DIRECTION));
}

static vector3 read_direction(key_address at)
{
    const key_setting *setting = &at.section->settings[at.key];
    if (at.key == KEY_ANGLE) {
        double degrees = setting_number(setting, 0);
        return (vector3){cosine_of_degrees(degrees), sine_of_degrees(degrees) + 0.0, 0.0};
    }
    return vector_load(setting->numbers);
}

/* A sweep of the field's strength may pass through 0, so an idle direction is no error. */
bool field_turn(etawake_problem *problem, etawake_plasma *plasma)
{
    const key_address at = field_address(problem);
    if (!section_has(at.section, at.key)) {
        return true;
    }
    if (!plasma_has_field(plasma)) {
        record_warning(problem, "idle_direction", at,
                       "%s has no effect, since no species is magnetised; %s", key_name(at.key),
                       !problem_is_si(problem) ? "give a species an omega_c above 0"
                       : section_number(at.section, KEY_MAGNETIC_FIELD) == 0
                           ? "give the field's strength as magnetic_field, in tesla"
                           : "a static species does not feel the field");
    }
    double along[3];
    vector_store(along, read_direction(at));
    etawake_error error;
    return record_outcome(problem, "out_of_range", at,
                          etawake_plasma_set_field(plasma, along, &error), &error);
}
