//! Every public path of the first release, with the fields, constants and plain functions of its
//! types. If this compiles, none has been lost.

#![allow(unused_imports)]

/// Names a type's `[fields]` and its `[functions and constants]`.
macro_rules! members {
    ($($owner:ty: [$($field:tt)*] [$($item:ident)*];)*) => {
        $(const _: fn(&$owner) = |_value| {
            $(let _ = &_value.$field;)*
            $(let _ = <$owner>::$item;)*
        };)*
    };
}

mod engine {
    use biotope_engine::Column::{Real as _, Signed as _, Text as _, Whole as _};
    use biotope_engine::Command::{
        Act as _, Adjust as _, Drive as _, Move as _, Nudge as _, Paste as _, Point as _,
        Remove as _, Set as _, Tool as _,
    };
    use biotope_engine::Error::{Failure as _, Input as _, Interrupted as _};
    use biotope_engine::PanelRow::{Dial as _, Heading as _, Note as _, Param as _, Warning as _};
    use biotope_engine::Playback::{Advance as _, Still as _};
    use biotope_engine::Reading::{Count as _, Real as _};
    use biotope_engine::Stage::{
        Breed as _, Decide as _, Index as _, Interact as _, Measure as _, Move as _, Sense as _,
    };
    use biotope_engine::canvas::Align::{Centre as _, Left as _, Right as _};
    use biotope_engine::canvas::Form::{
        Dart as _, Disc as _, Hexagon as _, Line as _, Rectangle as _, Ring as _, Sector as _,
        Strip as _, Tile as _,
    };
    use biotope_engine::canvas::{
        Align as _, Canvas as _, Colour as _, Extent as _, Form as _, Label as _, Palette as _,
        PixelField as _, Shape as _, View as _, rounded as _, tick_label as _, ticks as _,
    };
    use biotope_engine::files::Target::{Fresh as _, Resumed as _};
    use biotope_engine::files::{
        AGENTS as _, Document as _, InputFile as _, Loaded as _, OutputFile as _, Picture as _,
        Reader as _, Row as _, Target as _, TextTable as _, Writer as _,
    };
    use biotope_engine::math::{
        angle as _, direction as _, direction_in_turns as _, heading as _, limit as _, mean as _,
        with_length as _,
    };
    use biotope_engine::params::Control::{Bits as _, Doubling as _, Editor as _, Plain as _};
    use biotope_engine::params::Kind::{Bool as _, Choice as _, Float as _, Int as _, Text as _};
    use biotope_engine::params::Value::{Bool as _, Float as _, Int as _, Text as _};
    use biotope_engine::params::Wave::{Noise as _, Sine as _};
    use biotope_engine::params::{
        Control as _, Driver as _, Field as _, Kind as _, ParamType as _, Params as _, Spec as _,
        Value as _, Wave as _,
    };
    use biotope_engine::prelude::{
        App as _, Arena as _, Canvas as _, Choice as _, Clock as _, Colour as _, Draggable as _,
        EnginePlugin as _, GamePlugin as _, Gesture as _, Id as _, IndexKind as _, Inspection as _,
        Outcome as _, Params as _, Plugin as _, Population as _, Position as _, Random as _,
        Rect as _, Removable as _, RequirePlugin as _, SaveState as _, Scene as _,
        SpatialHash as _, SpatialHashPlugin as _, Stage as _, Starts as _, Step as _, Topic as _,
        Trail as _, Trails as _, Vec2 as _, Velocity as _, Workers as _, vec2 as _,
    };
    use biotope_engine::spatial::IndexKind::{AllPairs as _, Grid as _, Quadtree as _};
    use biotope_engine::spatial::{
        Index as _, IndexKind as _, Point as _, Search as _, SpatialHash as _,
        SpatialHashPlugin as _, Window as _,
    };
    use biotope_engine::{
        Arena as _, Catalog as _, Clock as _, Column as _, Command as _, Condition as _,
        Digest as _, Draggable as _, EnginePlugin as _, Entry as _, Error as _, Force as _,
        GamePlugin as _, Gesture as _, Halt as _, Handle as _, History as _, I64Vec2 as _, Id as _,
        Inspection as _, Interrupt as _, Item as _, Logged as _, Look as _, MAX_AGENTS as _,
        Notes as _, Outcome as _, Panel as _, PanelRow as _, Pasted as _, Perlin as _,
        Playback as _, Population as _, Position as _, Preset as _, Random as _, Reading as _,
        Removable as _, RequirePlugin as _, Result as _, Run as _, SaveState as _, Scene as _,
        Seed as _, Selectable as _, Selected as _, Sequel as _, Setup as _, SimdLevel as _,
        Skip as _, Snapshot as _, Stage as _, Starts as _, Step as _, Stream as _, Table as _,
        Timeline as _, Topic as _, Trail as _, Trails as _, Undo as _, UserPointer as _,
        Velocity as _, Workers as _, find_by_name as _, i64vec2 as _, moving_agents as _,
        quoted as _, refuse as _,
    };

    members! {
            biotope_engine::canvas::Colour: [0] [CLEAR hex faded mixed];
            biotope_engine::canvas::Palette: [background ink muted blue orange green pink yellow red]
                [DARK LIGHT series shade signed compass];
            biotope_engine::canvas::Form: [] [dart_corners];
            biotope_engine::canvas::PixelField: [] [new smoothed is_smooth area size pixels
                pixels_mut];
            biotope_engine::canvas::Shape: [form colour] [];
            biotope_engine::canvas::Label: [centre text size colour align] [];
            biotope_engine::canvas::Extent: [origin area] [new];
            biotope_engine::canvas::View: [] [new fitted moved resized measured_from recentred origin
                with_pixels_per_point centre point size pixels_per_point pixels visible nearby
                to_picture to_world];
            biotope_engine::canvas::Canvas: [] [card inset inset_within banner new with_shape_budget
                shape_budget due_in deadline leave_unfinished is_unfinished for_vectors is_vector
                pointer view palette point selected tool shapes fields labels line band strip disc ring
                rectangle tile polyline hexagon outline sector dart arrow labelled_arrow field];
            biotope_engine::files::Document: [] [new assigns parse at];
            biotope_engine::files::InputFile: [] [read name base_name bytes text opening
                has_extension];
            biotope_engine::files::Reader: [description extensions recognises read] [];
            biotope_engine::files::OutputFile: [] [check is_stream create finish];
            biotope_engine::files::Picture: [columns rows pixels] [EXTENSIONS recognises read];
            biotope_engine::files::Row: [] [line check_width any_number text];
            biotope_engine::files::TextTable: [] [detect header column];
            biotope_engine::files::Target: [] [setup into_run open open_file];
            biotope_engine::files::Writer: [subject extension write] [];
            biotope_engine::params::Driver: [wave from to period] [PERIODS new parse];
            biotope_engine::params::Wave: [] [ALL named];
            biotope_engine::params::Spec: [name group doc unit kind default limits slider logarithmic
                live control] [can_be_driven allowed accept];
            biotope_engine::params::Kind: [] [name];
            biotope_engine::params::Value: [] [as_number as_text];
            biotope_engine::spatial::Index: [] [rebuild points arena slots sources within search window
                batches pair_checks draw];
            biotope_engine::spatial::Point: [position velocity] [];
            biotope_engine::spatial::Search: [] [crosses_edge];
            biotope_engine::Draggable: [radius] [within];
            biotope_engine::Id: [0] [];
            biotope_engine::Position: [0] [];
            biotope_engine::Selectable: [radius] [within];
            biotope_engine::Velocity: [0] [];
            biotope_engine::Arena: [width height wraps] [wrapping open size bounds wrap carry offset];
            biotope_engine::Command: [] [tool act];
            biotope_engine::Gesture: [at from origin] [press drag measured_from cells distance];
            biotope_engine::Logged: [step command] [];
            biotope_engine::Pasted: [text place] [];
            biotope_engine::UserPointer: [0] [];
            biotope_engine::Error: [] [at_letter letter_in];
            biotope_engine::History: [] [record rewind points];
            biotope_engine::Force: [name vector] [];
            biotope_engine::Inspection: [entity id position values forces neighbours] [vector force];
            biotope_engine::Condition: [] [parse holds];
            biotope_engine::Reading: [] [as_f64];
            biotope_engine::Panel: [tool rows sliders] [param];
            biotope_engine::Perlin: [] [new at evenly_at evenly_along along];
            biotope_engine::Population: [count] [of];
            biotope_engine::Starts: [] [scattered];
            biotope_engine::Random: [] [stream fixed_stream];
            biotope_engine::Seed: [0] [];
            biotope_engine::Stream: [] [seeded after bits unit fine_unit chance below normal range
                point_in direction];
            biotope_engine::Handle: [id position radius removable] [];
            biotope_engine::Look: [overlays selected tool pointer view] [of];
            biotope_engine::Notes: [] [add has_room];
            biotope_engine::Run: [] [apply steer log replay values smallest_change distance_to metrics
                metric table select copy extent extent_for animate picture_stamp panel bounds draw
                inspect has_agents pick handles entity digest is_finite save resume check_saved export
                hand_over ahead schedule recipe snapshot fork new restart step advance steps
                has_crashed workers scene start setup world interrupt take_notes];
            biotope_engine::Selected: [0] [];
            biotope_engine::Snapshot: [] [resume steps ahead digest];
            biotope_engine::Timeline: [] [within end bytes record branch go_to approach];
            biotope_engine::Undo: [] [apply before_playing forget_from offers undo redo];
            biotope_engine::Catalog: [] [topics scenes scene];
            biotope_engine::Entry: [name doc shown plot] [];
            biotope_engine::Item: [name code note] [flawed];
            biotope_engine::Preset: [name doc values hidden] [];
            biotope_engine::Scene: [id title topic summary look_for try_this credit thumbnail_step
                steps_per_second] [new look_for try_this credit thumbnail_at reusable slider limits
                only_when checks vast board skips preset hide reads exports follows_pointer show
                plot_together fingerprint in_hand tools_need leads_to framed pace often_still hovers
                is_hovered is_framed is_animated specs find_param find_live_param presets metrics
                overlays tools readers exporters exporter actions clipboard_tool shelved is_shelf
                first_tool sequel skip is_board is_vast];
            biotope_engine::Sequel: [name doc scene writer] [];
            biotope_engine::Setup: [seed steps] [to_recipe MOST_STEPS script schedule unscripted
                unusual_overlays view show_view scene values drivers driven input shelf drive changes
                assign apply_preset restore_defaults set_input clear_input follows_pointer tools
                matters];
            biotope_engine::Skip: [name steps] [];
            biotope_engine::Topic: [id title summary scenes] [new scene];
            biotope_engine::Clock: [step] [];
            biotope_engine::Halt: [] [report reason];
            biotope_engine::Column: [] [cell];
            biotope_engine::Table: [columns] [rows];
            biotope_engine::Trail: [] [lift clear];
            biotope_engine::Trails: [trails] [];
            biotope_engine::Interrupt: [] [raise clear is_raised];
            biotope_engine::SimdLevel: [] [best scalar available level];
            biotope_engine::Workers: [] [new always_sharing with_own_interrupt threads with_own_threads
                simd interrupt];
    }
}

mod steering {
    use biotope_steering::parts::{draw_walls as _, obstacles as _};
    use biotope_steering::{
        AddBehaviour as _, Arrive as _, Avoid as _, Behaviour as _, Carried as _, Contain as _,
        CurrentPlugin as _, Equip as _, Evade as _, Flee as _, FlowField as _, FollowFlow as _,
        FollowPath as _, FollowPointer as _, Limits as _, Obstacle as _, Obstacles as _, Path as _,
        Pursue as _, Seek as _, Separate as _, Steering as _, SteeringPlugin as _, Target as _,
        Threat as _, Vehicle as _, Wander as _, apply_limits as _, explained as _, topic as _,
    };

    members! {
            biotope_steering::Vehicle: [entity position velocity steering arena] [offset_to full_speed
                foresee];
            biotope_steering::Arrive: [weight radius point] [new];
            biotope_steering::Avoid: [weight look_ahead clearance] [new];
            biotope_steering::Contain: [weight margin] [new];
            biotope_steering::Evade: [weight radius foresight] [new];
            biotope_steering::Flee: [weight radius] [new];
            biotope_steering::FlowField: [] [new at cells cell_size size];
            biotope_steering::FollowFlow: [weight foresight] [new];
            biotope_steering::FollowPath: [weight look_ahead lead lead_by_speed] [new];
            biotope_steering::FollowPointer: [weight radius] [new];
            biotope_steering::Obstacle: [radius solid] [new];
            biotope_steering::Obstacles: [] [iter];
            biotope_steering::Path: [points radius closed] [new segments nearest];
            biotope_steering::Pursue: [weight foresight] [new];
            biotope_steering::Seek: [weight point] [new point];
            biotope_steering::Separate: [weight radius] [new];
            biotope_steering::Wander: [weight distance radius change angle] [new];
            biotope_steering::Limits: [max_speed max_force] [new];
            biotope_steering::Steering: [force max_speed max_force] [new force_for force_along];
    }
}

mod flocking {
    use biotope_flocking::{
        Boid as _, Company as _, FlockPlugin as _, FlockingPlugin as _, Flocks as _, Hunt as _,
        Sight as _, SightOf as _, boid_rules as _, topic as _,
    };

    members! {
            biotope_flocking::Boid: [separation alignment cohesion] [new];
            biotope_flocking::Hunt: [weight radius] [new];
            biotope_flocking::Sight: [radius separation_radius field_of_view view view_angle index] [];
    }
}

mod automata {
    use biotope_automata::Algorithm::{Auto as _, Hashlife as _, Tiles as _};
    use biotope_automata::GrowthShape::{Gaussian as _, Polynomial as _, Step as _};
    use biotope_automata::KernelShape::{
        Exponential as _, Polynomial as _, Staircase as _, Step as _,
    };
    use biotope_automata::{
        Algorithm as _, Board as _, Field as _, GrowthShape as _, KernelShape as _,
        LeniaPlugin as _, LifePlugin as _, Meadow as _, MeadowPlugin as _, Pace as _,
        Regrowth as _, Species as _, topic as _,
    };

    members! {
            biotope_automata::Field: [] [new size cells cells_mut mass advance];
            biotope_automata::Species: [growth_centre growth_width growth radius rings kernel
                time_scale] [];
            biotope_automata::Board: [] [advance new read generation population get set];
            biotope_automata::Pace: [step_size algorithm memory] [of];
            biotope_automata::Meadow: [] [FULL size cell_size at at_mut total grown];
            biotope_automata::Regrowth: [growth spread roots] [];
    }
}

mod fractals {
    use biotope_fractals::{Drawing as _, FractalsPlugin as _, LSystem as _, topic as _};

    members! {
            biotope_fractals::Drawing: [] [paths segments bounds];
            biotope_fractals::LSystem: [axiom rules depth angle heading taper seed] [trace];
    }
}

mod genetics {
    use biotope_genetics::Crossover::{Half as _, None as _, Point as _, Uniform as _};
    use biotope_genetics::Scaling::{Exponential as _, Linear as _, Squared as _};
    use biotope_genetics::Selection::{Rank as _, Roulette as _, Tournament as _, Truncation as _};
    use biotope_genetics::{
        Breeder as _, Breeding as _, Champion as _, Crossover as _, EvolutionPlugin as _,
        Fitness as _, Gene as _, Generation as _, GeneticsPlugin as _, Judge as _, Member as _,
        Scaling as _, Selection as _, Species as _, evolving as _, judged as _, topic as _,
    };

    members! {
            biotope_genetics::Breeding: [population mutation_rate elites selection crossover scaling
                doublings tournament_size survivors] [];
            biotope_genetics::Fitness: [0] [];
    }
}

mod neural {
    use biotope_neural::Activation::{Relu as _, Sigmoid as _, Tanh as _};
    use biotope_neural::{
        Activation as _, Activity as _, Connection as _, Network as _, NeuralPlugin as _,
        Neuron as _, Perceptron as _, Pulse as _, Signals as _, Trainer as _, draw_network as _,
        is_network_file as _, topic as _,
    };

    members! {
            biotope_neural::Activation: [] [apply];
            biotope_neural::Activity: [] [values];
            biotope_neural::Network: [] [write_json from_json new randomise sizes activation weights
                weights_mut run];
            biotope_neural::Perceptron: [weights] [sum guess learn];
            biotope_neural::Connection: [from to weight pulses] [new];
            biotope_neural::Neuron: [sum glow firings] [];
            biotope_neural::Pulse: [value remaining] [];
            biotope_neural::Signals: [threshold easing] [];
            biotope_neural::Trainer: [] [observe descend];
    }
}

mod creatures {
    use biotope_creatures::{
        Body as _, Bone as _, Creature as _, CreaturesPlugin as _, Join as _, Link as _,
        Muscle as _, MuscleClock as _, MuscleNode as _, Physics as _, Score as _, Terrain as _,
        Trial as _, topic as _,
    };

    members! {
            biotope_creatures::Body: [nodes joins] [new check muscles spawn from_toml write_toml];
            biotope_creatures::Join: [ends muscle] [muscle bone];
            biotope_creatures::Muscle: [lengths times strength] [new switch period];
            biotope_creatures::Bone: [length] [];
            biotope_creatures::Creature: [noise beats score] [];
            biotope_creatures::Link: [creature ends] [];
            biotope_creatures::MuscleClock: [0] [];
            biotope_creatures::MuscleNode: [creature force is_grounded] [];
            biotope_creatures::Physics: [gravity damping slip stiffness noise radius] [];
            biotope_creatures::Score: [distance height blew_up] [];
            biotope_creatures::Terrain: [boxes hills] [SPACING ground];
            biotope_creatures::Trial: [] [new score];
    }
}

mod ecosystem {
    use biotope_ecosystem::topic as _;
}

mod export {
    use biotope_export::PictureFormat::{Png as _, Svg as _};
    use biotope_export::{
        FONT as _, Film as _, MetricsWriter as _, Movie as _, PictureFormat as _, PictureSize as _,
        SystemFont as _, as_text_cell as _, draw_picture as _, draw_picture_for as _,
        has_glyph as _, rasterize as _, write_picture as _, write_picture_with_recipe as _,
        write_table as _,
    };

    members! {
            biotope_export::SystemFont: [bytes index] [with];
            biotope_export::PictureFormat: [] [of];
            biotope_export::PictureSize: [] [for_area in_shape pixels fitting];
    }
}

mod experiments {
    use biotope_experiments::{
        Axis as _, Chart as _, Failures as _, Ledger as _, Mark as _, OwnPresets as _, Plan as _,
        Row as _, Share as _, SlurmJob as _, Summary as _, Sweep as _, Tally as _,
        command_line as _, shell_words as _, sweep_command_line as _,
    };

    members! {
            biotope_experiments::Axis: [name unit values] [parse numbers];
            biotope_experiments::Chart: [canvas] [new mark_at marks];
            biotope_experiments::Mark: [area run step tally] [figure];
            biotope_experiments::Ledger: [] [check rows];
            biotope_experiments::OwnPresets: [] [of_user within names keep remove apply];
            biotope_experiments::Failures: [] [add rows is_total report];
            biotope_experiments::Row: [run step digest readings error] [];
            biotope_experiments::Share: [] [WHOLE MOST count run];
            biotope_experiments::SlurmJob: [name shards sweep threads out merge options] [folder script
                submit];
            biotope_experiments::Summary: [] [new sweep measures find_measure add tally write];
            biotope_experiments::Plan: [vary repeats steps until] [];
            biotope_experiments::Sweep: [] [header new base axes combinations repeats runs steps until
                id seed places values setup perform];
            biotope_experiments::Tally: [] [add join count mean deviation interval];
    }
}
