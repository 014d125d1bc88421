"""mldpm-study: plans the jobs of a study for Make and Snakemake."""
