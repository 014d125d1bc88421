// LAW(its file in this folder, without .h; its class)
LAW(ldpm, Ldpm)
LAW(fading_friction, FadingFriction)
LAW(compaction, Compaction)
