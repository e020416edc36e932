# Tables, figures and the report.

PRESENTED = {
    "description": "results/{study}/study.json",
    "answer": "results/{study}/answer.json",
    "summary": "results/{study}/summary.parquet",
    "houses": "results/{study}/houses.parquet",
    "house_results": "results/{study}/house_results.parquet",
    "caps": "results/{study}/caps.parquet",
    "optional": studies.optional_files,
}


report: "../report/workflow.rst"


rule make_tables:
    input:
        **PRESENTED,
        windows="results/{study}/windows",
        audit="results/{study}/audit.parquet",
    output:
        report(
            directory("results/{study}/tables"),
            patterns=["{name}.csv"],
            caption="../report/item.rst",
            category="{study}",
            subcategory="Tables",
            labels={"table": "{name}"},
        ),
    log:
        "logs/{study}/make_tables.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        code=code("make_tables.py", RESOURCES / "paper.yaml"),
    script:
        "../../scripts/make_tables.py"


rule draw_figures:
    input:
        **PRESENTED,
        weather=sources.all_weather,
        flow="results/{study}/flow.parquet",
        trace="results/{study}/trace.parquet",
    output:
        report(
            directory("results/{study}/figures"),
            patterns=["{name}.png"],
            caption="../report/item.rst",
            category="{study}",
            subcategory="Figures",
            labels={"figure": "{name}"},
        ),
    log:
        "logs/{study}/draw_figures.log",
    conda:
        "../envs/gasdr.yaml"
    threads: thread_count(studies.shared_needs)
    resources:
        mem_mb=memory(studies.shared_needs),
        runtime=minutes(studies.shared_needs),
    params:
        code=code("draw_figures.py"),
    script:
        "../../scripts/draw_figures.py"


rule write_report:
    input:
        **PRESENTED,
        windows="results/{study}/windows",
        audit="results/{study}/audit.parquet",
        weather=sources.all_weather,
        flow="results/{study}/flow.parquet",
    output:
        page=report(
            "results/{study}/report.html",
            caption="../report/page.rst",
            category="{study}",
            subcategory="Report",
            labels={"page": "report"},
        ),
        headline="results/{study}/headline.txt",
    log:
        "logs/{study}/write_report.log",
    conda:
        "../envs/gasdr.yaml"
    resources:
        mem_mb=memory(studies.needs),
        runtime=minutes(studies.needs),
    params:
        code=code("write_report.py", RESOURCES / "paper.yaml", "presentation/templates/*"),
    script:
        "../../scripts/write_report.py"
