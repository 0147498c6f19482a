/* Families as the help shows them. */
#pragma once

/* Lists the families with their options, and the inputs. */
void family_flags_print_help(void);
