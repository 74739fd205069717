<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-ctreview">
    <comment>Review of seizure annotations</comment>
    <icon name="ctreview"/>
    <glob pattern="*.ctreview"/>
  </mime-type>
</mime-info>
