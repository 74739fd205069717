"""The queue of cases, and deciding them one by one."""
