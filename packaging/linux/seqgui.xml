<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-seqplan">
    <comment>SeqGUI plan</comment>
    <sub-class-of type="application/json"/>
    <icon name="seqgui"/>
    <glob pattern="*.seqplan"/>
  </mime-type>
</mime-info>
